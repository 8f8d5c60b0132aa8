//! A random plant, and the figures by which two readings of it are compared.

use mombo_model::{Instance, Order};
use mombo_notation::Unit;
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

pub(crate) const FAMILIES: [&str; 2] = ["light", "dark"];

pub(crate) struct Plant {
    /// Whether its goods are weighed in kilograms, and not counted in pieces.
    pub(crate) is_weighed: bool,
    pub(crate) machines: Vec<Machine>,
    pub(crate) products: Vec<Product>,
    pub(crate) orders: Vec<CustomerOrder>,
    /// The minutes from each family to the other one.
    pub(crate) changeovers: [f64; 2],
    /// It works from Monday on for so many days, from 06:00 until this hour.
    pub(crate) shift: (usize, u8),
}

pub(crate) struct Machine {
    pub(crate) name: &'static str,
    /// Whether its times are for each piece or kilogram, and not for a sublot.
    pub(crate) is_rated: bool,
    pub(crate) capacity: u32,
    pub(crate) buffer: u32,
}

pub(crate) struct Product {
    pub(crate) name: &'static str,
    pub(crate) family: &'static str,
    pub(crate) batch_size: f64,
    /// By machine.
    pub(crate) seconds: Vec<f64>,
}

pub(crate) struct CustomerOrder {
    pub(crate) name: String,
    pub(crate) product: usize,
    pub(crate) quantity: f64,
    /// The day of March 2027, and the hour.
    pub(crate) due: (u8, u8),
}

impl Plant {
    /// Its numbers are such that each is a short decimal in every unit.
    pub(crate) fn random(rng: &mut impl Rng) -> Self {
        let machines: Vec<Machine> = ["Cut", "Bend", "Weld", "Paint"][..rng.random_range(2..=4)]
            .iter()
            .map(|&name| Machine {
                name,
                is_rated: rng.random(),
                capacity: rng.random_range(1..=2),
                buffer: rng.random_range(0..=3),
            })
            .collect();
        let mut products = Vec::new();
        for (place, name) in ["Hinge", "Bracket", "Frame"].into_iter().enumerate() {
            let seconds = machines.iter().map(|machine| match machine.is_rated {
                true => *[3.6, 7.2, 9.0, 18.0].choose(rng).unwrap(),
                false => 180.0 * f64::from(rng.random_range(2..20u8)),
            });
            let seconds = seconds.collect();
            let batch_size = *[50.0, 100.0, 250.0].choose(rng).unwrap();
            products.push(Product { name, family: FAMILIES[place % 2], batch_size, seconds });
        }
        let orders = (0..rng.random_range(3..=6)).map(|place| CustomerOrder {
            name: format!("WO-{}", 101 + place),
            product: place % products.len(),
            quantity: 10.0 * f64::from(rng.random_range(4..90u8)),
            due: (rng.random_range(1..=4), rng.random_range(7..=22)),
        });
        Self {
            orders: orders.collect(),
            is_weighed: rng.random(),
            machines,
            products,
            changeovers: [(); 2].map(|()| 3.0 * f64::from(rng.random_range(1..20u8))),
            shift: (rng.random_range(4..=6), rng.random_range(12..=22)),
        }
    }

    /// Checks a reading against the plant's own numbers.
    pub(crate) fn assert_is(&self, instance: &Instance) {
        let (laws, rules) = (instance.recipe().unwrap().laws(), instance.shop().rules());
        let seconds = Unit::of(instance).unwrap().seconds();
        for (job, order) in self.orders.iter().enumerate() {
            let product = &self.products[order.product];
            assert_eq!(f64::from(instance.shop().sublots()[job]), (order.quantity / product.batch_size).ceil());
            let hours = f64::from(order.due.0 - 1) * 24.0 + f64::from(order.due.1 - 6);
            assert!(is_close(rules.due[job].unwrap() * seconds, hours * 3600.0));
            for (place, machine) in self.machines.iter().enumerate() {
                let times = if machine.is_rated { product.batch_size.min(order.quantity) } else { 1.0 };
                let found = laws[job * self.machines.len() + place].mean() * seconds;
                let is_lone = machine.is_rated && order.quantity < product.batch_size;
                assert!(
                    is_lone || is_close(found, times * product.seconds[place]),
                    "{} on {}",
                    order.name,
                    machine.name
                );
            }
        }
    }
}

/// What makes a shop, with its times in seconds.
#[derive(Debug)]
pub(crate) struct Figures {
    names: Vec<String>,
    counts: Vec<u32>,
    seconds: Vec<f64>,
}

impl Figures {
    pub(crate) fn of(instance: &Instance) -> Self {
        let (shop, means) = (instance.shop(), instance.mean_times());
        let stations = shop.rules().stations.iter();
        let places = stations.flat_map(|station| [station.capacity, station.places_behind().unwrap_or(u32::MAX)]);
        let mut times: Vec<f64> = means.scenario(0).chain(shop.rules().due.iter().flatten().copied()).collect();
        // These follow from the calendar, the changeovers and whatever else a reader may have added.
        let backwards = Order::from_numbers((1..=shop.jobs() as u64).rev(), shop.jobs()).unwrap();
        for goal in ["mean:makespan,mean:changeover", "mean:flowtime,mean:tardiness"] {
            let values = means.values(goal.parse().unwrap(), &[instance.row_order(), backwards.clone()]);
            times.extend(values.iter().flat_map(|values| [values.first, values.second]));
        }
        let unit = Unit::of(instance).map_or(f64::NAN, Unit::seconds);
        Self {
            names: [instance.job_names(), instance.machine_names()].concat(),
            counts: shop.sublots().iter().copied().chain(places).collect(),
            seconds: times.into_iter().map(|time| time * unit).collect(),
        }
    }
}

impl PartialEq for Figures {
    fn eq(&self, other: &Self) -> bool {
        (&self.names, &self.counts, self.seconds.len()) == (&other.names, &other.counts, other.seconds.len())
            && self.seconds.iter().zip(&other.seconds).all(|(&ours, &theirs)| is_close(ours, theirs))
    }
}

fn is_close(ours: f64, theirs: f64) -> bool {
    (ours - theirs).abs() <= 1e-6 * (1.0 + theirs.abs())
}
