//! The size that each order takes where its batch size is a range.

use std::collections::{HashMap, HashSet};

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, option};
use mombo_notation::names::{Names, key};

use super::amounts::Amount;
use super::orders::{Order, Orders};
use crate::batches::{Batches, GivenSizes, Ranged, TakenSize};

/// What has been said of the sizes.
pub(super) struct Sizes<'a> {
    orders: &'a Orders<'a>,
    of_all: Option<f64>,
    /// By the key of an order or a product.
    given: HashMap<String, f64>,
    /// By a product's key: the size that one of its orders had before.
    earlier: HashMap<String, f64>,
}

impl<'a> Sizes<'a> {
    pub(super) fn new(orders: &'a Orders<'a>) -> Result<Self> {
        let (options, names) = (orders.basis.options, &orders.table.names);
        let GivenSizes { of_all, by_name } = options.batch_sizes.clone().unwrap_or_default();
        if !by_name.is_empty() {
            let products: Vec<String> = (0..names.len()).map(|row| orders.product_name(row)).collect();
            let listed = orders.products.map_or(&products, |table| &table.names);
            let known = Names::new(listed.iter().chain(names));
            let keys: HashSet<String> = listed.iter().chain(names).map(|name| key(name)).collect();
            if let Some((name, _)) = by_name.iter().find(|(name, _)| !keys.contains(&key(name))) {
                let cause = format!("{} is no product and no order", quoted(name));
                return Err(Error::new(cause, known.advice(name, "products and orders")).at(option("batch-size")));
            }
        }
        let earlier = |(row, name)| Some((key(&orders.product_name(row)), *options.earlier_batch_sizes.get(name)?));
        let any_earlier = names.iter().enumerate().take_while(|_| !options.earlier_batch_sizes.is_empty());
        let given = by_name.iter().map(|(name, size)| (key(name), *size)).collect();
        Ok(Self { orders, of_all, given, earlier: any_earlier.filter_map(earlier).collect() })
    }

    /// An earlier size that no longer lies in the range is forgotten.
    pub(super) fn take(&self, order: Order, [low, high]: [f64; 2]) -> Result<TakenSize> {
        let (name, product) = (self.orders.name(order), key(&self.orders.product_name(order.row)));
        let given = self.given.get(&key(name)).or(self.given.get(&product)).copied().or(self.of_all);
        if let Some(size) = given.filter(|size| !(low..=high).contains(size)) {
            let cause = format!("{} gives {} the size {size}, outside this range", option("batch-size"), quoted(name));
            return Err(Error::new(cause, format!("give it {low} to {high}")));
        }
        let earlier = self.orders.basis.options.earlier_batch_sizes.get(name).or(self.earlier.get(&product));
        let size = given.or(earlier.copied().filter(|size| (low..=high).contains(size)));
        Ok(TakenSize { low, high, size: size.unwrap_or(high), is_open: size.is_none() })
    }
}

pub(super) fn batches(orders: &Orders<'_>, amounts: &[Amount]) -> Result<Batches> {
    let ranged = |(&order, amount): (&Order, &Amount)| {
        let size = amount.range?;
        let quantity = amount.whole() / amount.full() * size.size;
        Some(Ranged { order: orders.name(order).into(), product: orders.product_name(order.row), size, quantity })
    };
    let ranged: Vec<Ranged> = orders.planned.iter().zip(amounts).filter_map(ranged).collect();
    if ranged.is_empty() && orders.basis.options.batch_sizes.is_some() {
        let help = format!("write one such as 400..4000 under Batch size, or leave {} out", option("batch-size"));
        return Err(Error::new("no order's batch size is a range to choose from", help));
    }
    Ok(Batches { orders: ranged, ..Batches::default() })
}
