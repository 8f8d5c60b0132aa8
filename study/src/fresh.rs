//! Pricing the fronts again, on scenarios that no search saw.

use std::collections::BTreeMap;

use mombo_model::{Error, Order, Purpose};
use mombo_plan::fresh_values;
use rayon::prelude::*;

use crate::definition::{Case, Study};
use crate::directory::Directory;
use crate::record::{FreshPrices, Record, parse_sequence};

/// Prices every front that has no figures yet on the study's fresh sample. `priced` hears of each instance.
pub fn price_fresh(study: &Study, directory: &Directory, priced: impl Fn() + Sync) -> Result<(), Error> {
    let cases = if study.fresh == 0 { &[] } else { &study.cases[..] };
    cases.par_iter().with_max_len(1).try_for_each(|case| price_case(study, case, directory).inspect(|()| priced()))
}

fn price_case(study: &Study, case: &Case, directory: &Directory) -> Result<(), Error> {
    let (records, known) = (directory.records(case)?, directory.fresh_prices(case, study.fresh)?);
    let fronts = records.values().filter(|record| study.includes(&record.run)).filter_map(Record::done);
    let mut fronts: BTreeMap<_, _> = fronts.map(|done| (done.fingerprint(), &done.front)).collect();
    fronts.retain(|fingerprint, _| !known.contains_key(fingerprint));
    if fronts.is_empty() {
        return Ok(());
    }
    let instance = case.instance()?;
    if !instance.has_fresh() {
        return Ok(());
    }

    let orders = fronts.values().flat_map(|front| *front).map(|order| parse_sequence(&order.sequence, case.size.jobs));
    let orders: Vec<Order> = orders.collect::<Result<_, _>>().map_err(|error| {
        let cause = format!("a stored order of {} is damaged: {error}", case.name);
        Error::new(cause, "delete that instance's file in runs/, and it is run again")
            .in_file(directory.path().display())
    })?;
    // Drawing costs as much as pricing many orders, so all fronts share each pass over the sample.
    let figures = fresh_values(&instance, Purpose::Report, study.fresh, &orders);
    let mut points = figures.into_iter().map(|figures| [figures.first, figures.second]);
    fronts.into_iter().try_for_each(|(fingerprint, front)| {
        let prices = FreshPrices { fingerprint, points: points.by_ref().take(front.len()).collect() };
        directory.add_fresh_prices(case, study.fresh, &prices)
    })
}
