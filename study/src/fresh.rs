//! Pricing the fronts again, on scenarios that no search saw.

use std::collections::BTreeMap;

use mombo_model::{Error, Purpose};
use mombo_plan::fresh_values;
use rayon::prelude::*;

use crate::definition::{Case, Study};
use crate::directory::Directory;
use crate::indicators::Point;
use crate::record::{FreshPrices, RunRecord, agree};

/// Fresh figures come from the kernel, whose ticks differ between releases.
const ROUNDING: f64 = 1e-3;

/// Prices every front that has no sound figures yet on the study's fresh sample, and gives a warning if stored ones
/// were wrong. `priced` hears of each instance.
pub fn price_fresh(study: &Study, directory: &Directory, priced: impl Fn() + Sync) -> Result<Option<String>, Error> {
    let cases = if study.fresh == 0 { &[] } else { &study.cases[..] };
    let price = |case| price_case(study, case, directory).inspect(|_| priced());
    let wrong = cases.par_iter().with_max_len(1).map(price).try_reduce(|| 0, |a, b| Ok(a + b))?;
    Ok((wrong > 0)
        .then(|| format!("In fresh/, the figures of {wrong} of the fronts had changed, and were priced again.")))
}

/// Gives the number of fronts whose stored figures were wrong.
fn price_case(study: &Study, case: &Case, directory: &Directory) -> Result<usize, Error> {
    let (records, mut stored) = (directory.records(case)?, directory.fresh_prices(case, study.fresh)?);
    let fronts = records.values().filter(|record| study.includes(&record.run)).filter_map(RunRecord::done);
    let mut fronts: BTreeMap<_, _> = fronts.map(|done| (done.fingerprint(), done)).collect();
    fronts.retain(|key, _| !stored.get(key).is_some_and(|prices| prices.is_sound(&case.name, study.fresh)));
    if fronts.is_empty() {
        return Ok(0);
    }
    let instance = match case.instance() {
        Ok(instance) if instance.has_fresh() => instance,
        Ok(_) => return Ok(0),
        // Like their runs, these have no checksum and cannot be priced again. `verify` has warned of that.
        Err(_) if fronts.keys().all(|key| stored.get(key).is_some_and(|old| old.checksum.is_none())) => return Ok(0),
        Err(error) => return Err(error),
    };

    let mut plans = Vec::new();
    for done in fronts.values() {
        let damaged = |error: Error| error.in_file(directory.journal_path(case).display());
        plans.extend(done.plans(&instance).map_err(damaged)?);
    }
    // Drawing costs as much as pricing many plans, so all fronts share each pass over the sample.
    let mut values = fresh_values(&instance, Purpose::Report, study.fresh, &plans).into_iter().map(Point::from);
    let mut wrong = 0;
    for (fingerprint, done) in fronts {
        let mut points: Vec<Point> = values.by_ref().take(done.front.len()).collect();
        match stored.remove(&fingerprint) {
            Some(old) if old.checksum.is_none() && agree(&old.points, &points, ROUNDING) => points = old.points,
            Some(_) => wrong += 1,
            None => {}
        }
        directory.add_fresh_prices(case, study.fresh, FreshPrices { fingerprint, points, checksum: None })?;
    }
    Ok(wrong)
}
