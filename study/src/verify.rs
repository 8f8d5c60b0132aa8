//! Checks that the stored runs are as they were made.
//!
//! A run carries a checksum. One of the oldest journals has none, so its orders are priced again, once.

use mombo_kernel::Kernel;
use mombo_model::Error;
use mombo_plan::Prepared;
use rayon::prelude::*;

use crate::definition::{Case, Study};
use crate::directory::Directory;
use crate::record::{Completed, RunRecord, agree, exact_points};

/// Exact figures are good to eleven digits.
const EXACTNESS: f64 = 1e-10;

/// Refuses a directory in which a run has changed, and gives a warning if some cannot be checked. `checked` hears of
/// each instance.
pub fn verify(study: &Study, directory: &Directory, checked: impl Fn() + Sync) -> Result<Option<String>, Error> {
    let check = |case| verify_case(study, case, directory).inspect(|_| checked());
    let obstacles: Vec<Option<Error>> = study.cases.par_iter().with_max_len(1).map(check).collect::<Result<_, _>>()?;
    Ok(obstacles.iter().flatten().next().map(|first| {
        let (count, all) = (obstacles.iter().flatten().count(), study.cases.len());
        format!("The runs on {count} of {all} instances have no checksum, and cannot be priced again: {first}.")
    }))
}

/// Gives what stood in the way of pricing, if anything did.
fn verify_case(study: &Study, case: &Case, directory: &Directory) -> Result<Option<Error>, Error> {
    let (known, mut doubted) = (directory.verified(case)?, Vec::new());
    for (line, record) in directory.journal(case)? {
        let checksum = record.sum(&case.name);
        match &record.checksum {
            Some(stored) if *stored != checksum => {
                return Err(changed(directory, case, line, "its checksum does not match"));
            }
            None if record.done().is_some() && !known.contains(&checksum) => doubted.push((line, record, checksum)),
            _ => {}
        }
    }
    if doubted.is_empty() {
        return Ok(None);
    }
    // A study can be reported after its files have gone.
    let prepared = match case.prepare(Kernel::detect()) {
        Ok(prepared) => prepared,
        Err(obstacle) => return Ok(Some(obstacle)),
    };
    for (line, record, _) in &doubted {
        reprice(study, record, &prepared).map_err(|why| changed(directory, case, *line, &why))?;
    }
    directory.add_verified(case, doubted.into_iter().map(|(.., checksum)| checksum).collect())?;
    Ok(None)
}

fn reprice(study: &Study, record: &RunRecord, prepared: &Prepared) -> Result<(), String> {
    let Some(done @ Completed { effort, .. }) = record.done() else { return Ok(()) };
    if effort.as_ref().is_some_and(|effort| effort.provenance.seed != study.seed_of(record.run.replication)) {
        return Err("its seed is not that of its replication".into());
    }
    let plans = done.plans(prepared.instance()).map_err(|error| error.to_string())?;
    if !agree(&done.points(), &exact_points(prepared, &plans), EXACTNESS) {
        return Err("its orders do not give its figures".into());
    }
    Ok(())
}

fn changed(directory: &Directory, case: &Case, line: usize, why: &str) -> Error {
    let help = "restore the file from a copy, or delete that line and the run is made again";
    Error::new(format!("this run has changed since it was stored: {why}"), help)
        .in_file(directory.journal_path(case).display())
        .at(format!("line {line}"))
}
