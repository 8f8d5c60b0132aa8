//! Single values, read as leniently as programs write them.

use std::fmt;

use mombo_model::{Law, limits};
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};

/// A number that is written without a point if it is whole.
#[derive(Clone, Copy, Deserialize)]
#[serde(transparent)]
pub(super) struct Time(pub(super) f64);

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let whole = self.0 as i64;
        if self.0 == whole as f64 && self.0.abs() < 4_294_967_296.0 {
            serializer.serialize_i64(whole)
        } else {
            serializer.serialize_f64(self.0)
        }
    }
}

/// A whole number of zero or more. `2.0` will do, since many programs write every number so.
#[derive(Clone, Copy, Serialize)]
pub(super) struct Count(pub(super) u64);

impl Count {
    /// Past what `T` holds it is past every limit, too.
    pub(super) fn saturated<T: TryFrom<u64> + From<u8>>(self) -> T {
        let candidates = [self.0, u32::MAX.into(), u16::MAX.into()];
        candidates.into_iter().find_map(|count| count.try_into().ok()).unwrap_or(u8::MAX.into())
    }
}

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let number = serde_json::Number::deserialize(deserializer)?;
        let whole = number.as_f64().filter(|&number| number >= 0.0 && number.fract() == 0.0);
        let count = number.as_u64().or(whole.map(|number| number as u64));
        count.map(Self).ok_or_else(|| de::Error::custom(format_args!("{number} is not a count")))
    }
}

/// A law, or a bare number for one that is fixed.
pub(super) struct WrittenLaw(pub(super) Law);

impl Serialize for WrittenLaw {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Law::Fixed(time) = self.0 { Time(time).serialize(serializer) } else { self.0.serialize(serializer) }
    }
}

impl<'de> Deserialize<'de> for WrittenLaw {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self(Law::Fixed(0.0)))
    }
}

impl<'de> Visitor<'de> for WrittenLaw {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"a number, or a law such as {"uniform": {"low": 1, "high": 2}}"#)
    }

    fn visit_f64<E>(self, time: f64) -> Result<Self, E> {
        Ok(Self(Law::Fixed(time)))
    }

    fn visit_u64<E: de::Error>(self, time: u64) -> Result<Self, E> {
        self.visit_f64(time as f64)
    }

    fn visit_i64<E: de::Error>(self, time: i64) -> Result<Self, E> {
        self.visit_f64(time as f64)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self, A::Error> {
        Law::deserialize(MapAccessDeserializer::new(map)).map(Self)
    }
}

/// A list with no more entries than there may be jobs.
#[derive(Serialize)]
pub(super) struct Short<T>(pub(super) Vec<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Short<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self(Vec::new()))
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Short<T> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(entry) = list.next_element()? {
            if self.0.len() == limits::JOBS {
                return Err(de::Error::custom(format_args!("the list is past the limit of {} entries", limits::JOBS)));
            }
            self.0.push(entry);
        }
        Ok(self)
    }
}
