//! The plans that a client gives, checked against its instance before anything walks them.

use mombo_model::{Error, Instance, Sequencing, StoredSequencing, limits};
use mombo_plan::{PlanReader, plan_from_stored};
use mombo_proto::most_plans;

/// The plan in use today, which may break a pin.
pub(crate) fn checked_current(given: &StoredSequencing, instance: &Instance) -> Result<Sequencing, Error> {
    let plan = check_form(given).and_then(|()| plan_from_stored(instance, given));
    plan.map_err(|error| error.within("the current plan"))
}

/// The plans to start from. A bare sequence stays bare: decoding a thousand is work for the workers.
pub(crate) fn checked_start(start: &[StoredSequencing], instance: &Instance) -> Result<Vec<Sequencing>, Error> {
    let (reader, mut plans) = (PlanReader::new(instance), Vec::new());
    let checked = |given: &StoredSequencing| {
        check_form(given)?;
        let plan = if given.lists.is_empty() { given.checked(instance.shop().jobs())? } else { reader.read(given)? };
        instance.check_pinned(&plan).map(|()| plan)
    };
    for (number, given) in (1..).zip(start) {
        let plan = checked(given).map_err(|error| error.within(format_args!("plan {number} to start from")))?;
        let most = most_plans(&plan);
        if start.len() > most {
            let cause = format!("there are {} plans to start from", start.len());
            return Err(Error::new(cause, format!("give up to {most} of this size")));
        }
        plans.push(plan);
    }
    Ok(plans)
}

fn check_form(given: &StoredSequencing) -> Result<(), Error> {
    if given.lists.is_empty() && given.crew_list.is_some() {
        return Err(Error::new("the crew has a list, and the machines have none", "give each machine a list"));
    }
    // Checking a list takes many times the memory that it took in the request.
    if given.lists.iter().any(|list| list.len() > limits::JOBS) {
        return Err(Error::new("a list is longer than any shop's", "list a job once in each stage that it visits"));
    }
    Ok(())
}
