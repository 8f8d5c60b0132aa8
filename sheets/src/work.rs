//! A machine's work as a sheet gives it, and the size of a sublot that turns it into a time.

use mombo_model::Law;
use mombo_notation::{Dimension, QuantityUnit};

/// A fixed time for each sublot, a time that grows with its size, or both.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Work {
    pub(crate) fixed: Option<Law>,
    pub(crate) each: Option<(Law, Per)>,
}

impl Work {
    /// What a dash says: the job does not go to this machine.
    pub(crate) const NOT_HERE: Self = Self { fixed: None, each: None };

    /// Whether it grows with the sublot. A time for each rack does not.
    pub(crate) fn grows(&self) -> bool {
        self.each.as_ref().is_some_and(|(_, per)| !per.unit.is_some_and(QuantityUnit::is_container))
    }

    /// The time that was written; of two, the one that grows.
    pub(crate) fn law(&self) -> &Law {
        self.each.as_ref().map(|(law, _)| law).or(self.fixed.as_ref()).unwrap_or(&Law::Fixed(0.0))
    }
}

/// The quantity that a time is for: 500 kg, for the hour in `500 kg/h`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Per {
    pub(crate) amount: f64,
    /// `None` for a bare number, which counts what the order's own numbers count.
    pub(crate) unit: Option<QuantityUnit>,
}

/// What is known of a full sublot's size.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct SublotSize {
    pub(crate) amount: Option<f64>,
    /// The unit of `amount`, if the file states one.
    pub(crate) unit: Option<QuantityUnit>,
    /// The order's numbers come in two units, such as t and kg, so that a bare number could be in either.
    pub(crate) has_two_units: bool,
    /// What a sublot is called: racks, if a heading is `Pcs per rack` or `Racks`.
    pub(crate) container: Option<QuantityUnit>,
    /// The unit that a time has lent to an `amount` without one.
    lent: Option<QuantityUnit>,
}

/// How many of some unit a full sublot holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Content {
    /// The unit is the sublot itself, so a smaller last one holds as many.
    Whole(f64),
    Divisible(f64),
}

impl Content {
    pub(crate) fn count(self) -> f64 {
        let (Self::Whole(count) | Self::Divisible(count)) = self;
        count
    }
}

/// Why a sublot cannot be counted in some unit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Misfit {
    NoSize,
    /// Its size is in this unit.
    Unit(QuantityUnit),
}

impl SublotSize {
    pub(crate) fn new(amount: Option<f64>, unit: Option<QuantityUnit>, container: Option<QuantityUnit>) -> Self {
        Self { amount, unit, container, ..Self::default() }
    }

    /// Counts a full sublot in `unit`. A size without a unit takes the first one that it meets, and keeps it: 250 is
    /// 250 kg under `kg/h`, and then fits neither `t/h` nor `pcs/h`.
    pub(crate) fn count(&mut self, unit: Option<QuantityUnit>) -> Result<Content, Misfit> {
        let Some(unit) = unit else {
            return match self.unit.filter(|_| self.has_two_units) {
                Some(own) => Err(Misfit::Unit(own)),
                None => self.amount.map(Content::Divisible).ok_or(Misfit::NoSize),
            };
        };
        if self.is_one(unit.single()) {
            return Ok(Content::Whole(unit.single().counted_in(unit).unwrap_or(1.0)));
        }
        let amount = self.amount.ok_or(Misfit::NoSize)?;
        let plain = if unit.dimension() == Dimension::Pieces { QuantityUnit::PIECE } else { unit.single() };
        let own = match self.unit {
            Some(own) => own,
            // A bare quantity beside `cases/h` may count cases, or what is in them.
            None if unit.is_container() => return Err(Misfit::Unit(self.lent.unwrap_or(QuantityUnit::PIECE))),
            None => *self.lent.get_or_insert(plain),
        };
        match unit.counted_in(own) {
            Some(size) if self.unit.is_some() || plain.counted_in(own) == Some(1.0) => {
                Ok(Content::Divisible(amount / size))
            }
            _ => Err(Misfit::Unit(own)),
        }
    }

    /// Whether a sublot is one `unit`.
    fn is_one(&self, unit: QuantityUnit) -> bool {
        match unit.dimension() {
            Dimension::Sublots => true,
            _ if self.container == Some(unit) => true,
            _ if self.unit == Some(unit) || self.container.is_some_and(|own| own != QuantityUnit::SUBLOT) => false,
            Dimension::Carriers => true,
            Dimension::Packs => self.amount.is_none(),
            _ => false,
        }
    }
}
