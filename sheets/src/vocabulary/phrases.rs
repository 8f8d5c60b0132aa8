//! Which roles each sheet has, and the headings that give them.

use mombo_notation::words::{PIECE, TIME, Vocabulary, words};
use mombo_notation::{Dimension, QuantityUnit};

use super::Kind;
use crate::Part::{self, Breakdowns, Changeovers, Factors, Line, Log, Orders, Overtime, Products, Shifts, Stops};
use crate::Role;
use crate::table::Heading;

const JOBS: &[Part] = &[Orders, Products];
const TIMED: &[Part] = &[Orders, Products, Log];
const SHIFTS: &[Part] = &[Shifts, Overtime];

/// A role, the sheets that have it, and its headings, the likeliest first. Roles take their columns in this order, and
/// a second row for a role counts only if the first finds none. A role without headings is found by a table's layout.
#[rustfmt::skip]
const ENTRIES: &[(Role, &[Part], &str)] = &[
    (Role::Job, &[Orders, Log], ""),
    (Role::Product, &[Products], ""),
    (Role::Product, &[Orders, Log, Factors], "product, part, item, article, sku, recipe, model, material, item to manufacture, \
        production item, produkt, artikel, produit, producto"),
    (Role::Family, JOBS, "family, setup family, changeover family, setup group, changeover group, product family, \
        part family, product group, group, familie, famille, familia"),
    (Role::Sublots, JOBS, ""),
    (Role::Quantity, &[Orders, Log], "qty, quantity, order qty, order quantity, qty ordered, ordered qty, \
        qty to manufacture, quantity to produce, qty to produce, planned qty, planned quantity, target qty, \
        target quantity, pieces, pcs, units, menge, stuckzahl, quantite, cantidad"),
    (Role::BatchSize, JOBS, "batch size, sublot size, transfer batch, transfer batch size, batch qty, lot size, \
        rack size, tray size, boards per panel, pcbs per panel, pcs per panel, losgrosse, losgroße"),
    (Role::BaseQuantity, JOBS, "base quantity, base qty, basismenge"),
    (Role::Unit, TIMED, "uo m, unit of measure, base unit, base uo m, stock uom, product uom, order unit, mengeneinheit"),
    (Role::Due, &[Orders], "due, due date, due by, due at, due on, date due, duedate, due in, due day, deadline, \
        due time, ship by, ship date, need by, needed by, required by, required date, promised, promised date, \
        promise date, delivery date, expected delivery date, requested delivery date, basic finish date, basic finish, \
        liefertermin, termin, eckendtermin, fallig, echeance, fecha de entrega, dd, 交期, 納期"),
    (Role::DueTime, &[Orders], "due time"),
    (Role::Release, &[Orders], "release, release date, release time, released, ready, ready date, ready time, \
        ready at, earliest start, not before, available, available from, material ready, arrival, arrival time, \
        freigabe"),
    (Role::Weight, JOBS, "priority weight, tardiness weight, importance, weight"),
    (Role::Status, &[Orders], "status, order status, job status, state, system status, production status"),
    (Role::Done, &[Orders], "done, percent done, percent complete"),
    (Role::Remaining, &[Orders], "remaining, remaining qty, remaining quantity, qty remaining, quantity remaining, \
        open qty, open quantity, qty open, qty left, outstanding qty, restmenge"),
    (Role::ActualStart, &[Orders], "actual start, actual start time, actual start date, actually started, ist start, \
        iststart"),
    (Role::ActualEnd, &[Orders], "actual end, actual finish, actual end time, actual end date, actual finish time, \
        actual finish date, actual completion, actually finished, ist ende, istende"),
    (Role::Machine, JOBS, ""),
    (Role::Low, JOBS, ""),
    (Role::High, JOBS, ""),
    (Role::Deviation, JOBS, ""),
    (Role::Setup, JOBS, ""),
    (Role::Passed, &[Orders], ""),
    (Role::MachineName, TIMED, ""),
    (Role::Step, JOBS, ""),
    (Role::Time, TIMED, ""),
    (Role::From, TIMED, ""),
    (Role::To, TIMED, ""),
    (Role::Date, TIMED, ""),
    (Role::FixedTime, JOBS, "fixed time, fixed duration"),
    (Role::Efficiency, &[Orders, Products, Line], "efficiency, time efficiency, efficiency factor"),
    (Role::Factor, &[Factors], "factor, time factor, faktor"),

    (Role::MachineName, &[Line, Changeovers, Shifts, Overtime, Stops, Breakdowns, Factors], "machine, station, \
        work center, work centre, workcenter, workcentre, workstation, resource, equipment, maschine, anlage, poste, maquina"),
    (Role::MachineName, &[Changeovers, Shifts, Overtime, Stops, Breakdowns, Factors], "machines, stage"),
    (Role::MachineName, &[Line], "stage, name, operation, process, step"),
    (Role::Step, &[Line], "position, step, sequence, seq, order, line order"),
    (Role::Capacity, &[Line], "capacity, at once, kapazitat"),
    (Role::Machines, &[Line], "machines, parallel, parallel machines, identical machines, number of machines, no of machines, units, count"),
    (Role::Buffer, &[Line], "buffer, buffers, buffer after, buffer behind, buffer size, buffer places, \
        buffer capacity, places after, places behind, space after, queue after, puffer"),
    (Role::Setup, &[Line], "setup time, set up time, setup, setups, rustzeit"),
    (Role::Cleanup, &[Line], "cleanup time, cleanup, clean up time, clean up, cleaning time, teardown time, teardown"),
    (Role::Changeover, &[Line], "changeover, changeovers, change over, has changeover, needs changeover, setup, setups"),
    (Role::SetFor, &[Line], "set for, set up for, setup for, set to, current family, current setup, current colour, \
        current color, last family"),
    (Role::DownUntil, &[Line], "down until, down till, stopped until, available from, available at, back at"),
    (Role::Mtbf, &[Line], "mtbf, mttf, mean time between failures, time between failures"),
    (Role::Mttr, &[Line], "mttr, mean time to repair, repair time, repair"),

    (Role::From, &[Changeovers], "from, from family, from product, from setup, from colour, from color, previous, \
        before, von"),
    (Role::To, &[Changeovers], "to, to family, to product, to setup, to colour, to color, next, after, nach"),
    (Role::Time, &[Changeovers], "time, duration, changeover, changeover time, setup, setup time, minutes, min, \
        seconds, hours, dauer, zeit"),
    (Role::Priority, &[Changeovers, Shifts, Overtime], "priority"),

    (Role::Days, SHIFTS, "days, day, weekdays, weekday, working days, day of week, tage, tag"),
    (Role::Date, SHIFTS, "date, datum"),
    (Role::From, SHIFTS, "from, start, start time, starts, begin, shift start, work from, hour from, von, beginn"),
    (Role::To, SHIFTS, "to, end, end time, ends, until, finish, shift end, work to, hour to, bis, ende"),
    (Role::Hours, SHIFTS, "hours, time, times, working hours"),
    (Role::Time, SHIFTS, "duration, length, dauer"),
    (Role::BreakTo, SHIFTS, ""),
    (Role::BreakFrom, SHIFTS, ""),
    (Role::ValidFrom, SHIFTS, "valid from, effective from, start date, starting date, from date, date from, gultig ab"),
    (Role::ValidTo, SHIFTS, "valid to, valid until, effective to, end date, to date, date to, gultig bis"),
    (Role::Enabled, &[Line, Shifts, Overtime, Stops], "enabled, active, in service, aktiv"),
    (Role::Open, SHIFTS, "open, value, working, working day, workday, is working day, available, arbeitstag"),
    (Role::Period, SHIFTS, "day period, period"),
    (Role::Week, SHIFTS, "week, weeks, week type"),
    (Role::Monday, SHIFTS, "monday, mon, mo, montag"),
    (Role::Tuesday, SHIFTS, "tuesday, tue, tues, tu, dienstag, di"),
    (Role::Wednesday, SHIFTS, "wednesday, wed, we, mittwoch, mi"),
    (Role::Thursday, SHIFTS, "thursday, thu, thur, thurs, th, donnerstag, do"),
    (Role::Friday, SHIFTS, "friday, fri, fr, freitag"),
    (Role::Saturday, SHIFTS, "saturday, sat, sa, samstag"),
    (Role::Sunday, SHIFTS, "sunday, sun, su, sonntag, so"),

    (Role::From, &[Stops], "from, start, start time, start date, from date, begin, first day, von"),
    (Role::To, &[Stops], "to, end, end time, end date, to date, until, finish, last day, bis"),
    (Role::Date, &[Stops], "date, day, holiday date, datum"),
    (Role::Time, &[Stops], "duration, length, minutes, hours, dauer"),
    (Role::ValidFrom, &[Stops], "valid from, effective from, gultig ab"),
    (Role::ValidTo, &[Stops], "valid to, valid until, effective to, repeat until, gultig bis"),
    (Role::Half, &[Stops], "half day, is half day, half, halber tag"),
    (Role::Repeat, &[Stops], "repeat, repeats, recurring, is recurring, recurrence, frequency, every"),
    (Role::Days, &[Stops], "days, weekdays, weekday, day of week, tage"),

    (Role::From, &[Breakdowns], "actual start, start, started, start time, start at, started at, start date, begin, \
        from, from time, in, time in, failed at, beginn"),
    (Role::To, &[Breakdowns], "actual end, actual finish, end, ended, end time, end at, ended at, end date, stop, \
        stopped, stop time, finish, finished, finish time, finished at, completed, completion time, to, to time, out, \
        time out, ende"),
    (Role::Date, &[Breakdowns], "date, day, start date, when, timestamp, date time, date and time, datum"),
    (Role::Time, &[Breakdowns], "duration, down, downtime, down time, time down, repair, repair time, length, minutes, \
        minutes down, hours, time, dauer"),

    (Role::Stage, &[Line], "stage, process stage, production stage, process step, step, machine group, resource group, \
        work center group, work centre group, stufe"),
    (Role::Line, &[Orders, Products, Line], "line, production line, linie"),
    (Role::Line, JOBS, "assigned line, assigned machine, fixed machine, on machine, runs on, running on, \
        current machine, line or machine, allowed machines, eligible machines"),
    (Role::Feeds, &[Line], "feeds, feeds into, feeds to, next machine, next machines, goes to, connected to, downstream"),
    (Role::After, &[Orders], "after, after order, after orders, comes after, needs, needs orders, depends on, \
        predecessor, predecessors, preceded by, prerequisite, prerequisites, waits for, vorganger"),
    (Role::Crew, &[Line], "crew, setter, setup team, changeover team, cleaning team, cip team"),
    (Role::RunsOn, &[Line], "runs on, run on, runs through, runs unattended, unattended"),
];

/// Words that make a role likely in a heading that is not known.
const HINTS: [(Role, Vocabulary); 15] = [
    (Role::Due, Vocabulary("due deadline delivery finish end promise promised required requested wanted ship")),
    (Role::Release, Vocabulary("release start earliest available ready arrival")),
    (Role::Status, Vocabulary("status state")),
    (Role::Done, Vocabulary("done completed complete finished produced made confirmed delivered progress")),
    (Role::Remaining, Vocabulary("remaining left open outstanding rest balance")),
    (Role::BatchSize, Vocabulary("per size")),
    (Role::Quantity, Vocabulary("qty quantity amount pieces pcs units demand volume menge")),
    (Role::Buffer, Vocabulary("buffer queue places")),
    (Role::Capacity, Vocabulary("capacity")),
    (Role::Stage, Vocabulary("stage group process operation centre center")),
    (Role::Line, Vocabulary("line")),
    (Role::Feeds, Vocabulary("feeds next")),
    (Role::After, Vocabulary("after predecessor depends requires")),
    (Role::Crew, Vocabulary("team setter")),
    (Role::RunsOn, Vocabulary("break breaks")),
];

const AMOUNT: Vocabulary = Vocabulary("qty quantity menge");
const DONE: Vocabulary = Vocabulary("done completed finished produced made manufactured fertig erledigt");
const BREAK: Vocabulary = Vocabulary("break breaks lunch pause");
const END: Vocabulary = Vocabulary("to end ends until bis ende");
/// May follow a heading whose cells name things, as in `Machine ID`.
const NUMBERING: Vocabulary = Vocabulary("no nr number id code # name");

/// The roles of a sheet, each with its headings.
pub(crate) fn entries(part: Part) -> impl Iterator<Item = (Role, &'static str)> {
    ENTRIES.iter().filter(move |entry| entry.1.contains(&part)).map(|&(role, _, phrases)| (role, phrases))
}

/// Whether a heading gives any role on such a sheet.
pub(crate) fn is_known(part: Part, heading: &Heading) -> bool {
    entries(part).any(|entry| rank(entry, heading).is_some())
}

/// How well a heading fits an entry, if it does: 0 is best.
pub(crate) fn rank((role, phrases): (Role, &str), heading: &Heading) -> Option<usize> {
    let place = |phrase: &str| phrases.split(", ").position(|known| !known.is_empty() && known == phrase);
    let names_things =
        matches!(role, Role::Product | Role::Family | Role::MachineName | Role::Step | Role::Stage | Role::Line);
    let numbered = || {
        let (stem, last) = heading.phrase.rsplit_once(' ').filter(|(_, last)| names_things && NUMBERING.has(last))?;
        Some(phrases.len() + 2 * place(stem)? + usize::from(last == "name"))
    };
    match role {
        // Kilograms say nothing of how much an order matters.
        Role::Weight if heading.unit.is_some() => None,
        _ => place(&heading.phrase).or_else(numbered).or_else(|| is_composed(role, heading).then_some(usize::MAX)),
    }
}

/// Headings that are put together from several words: `Pcs per rack`, `Racks done`, `Lunch until`.
fn is_composed(role: Role, heading: &Heading) -> bool {
    let words: Vec<&str> = heading.phrase.split(' ').collect();
    let is_container = |word| QuantityUnit::named(word).is_some_and(QuantityUnit::is_container);
    let is_unit = |word| QuantityUnit::named(word).is_some();
    let is_carrier = |word| {
        QuantityUnit::named(word)
            .is_some_and(|unit| matches!(unit.dimension(), Dimension::Sublots | Dimension::Carriers))
    };
    let is_amount = |word| PIECE.has(word) || AMOUNT.has(word);
    let is_break = || words.iter().any(|word| BREAK.has(word));
    match (role, &words[..]) {
        (Role::Sublots, _) => heading.kind == Kind::Sublots,
        (Role::Unit, _) => heading.kind == Kind::Unit,
        (Role::BatchSize, &[amount, "per", carrier]) if is_unit(amount) && is_carrier(carrier) => true,
        (Role::BatchSize, &[amount, "per", container] | &[amount, container]) => {
            is_amount(amount) && is_container(container)
        }
        (Role::Done, &[one, other]) => [[one, other], [other, one]]
            .iter()
            .any(|&[done, what]| DONE.has(done) && (is_amount(what) || is_container(what))),
        // `Crew size` may count those who run the machine.
        (Role::Crew, &[_, .., "crew"] | &["crew", "needed" | "required"]) => true,
        (Role::RunsOn, &[_, .., "through" | "during" | "over" | "in", last]) => {
            BREAK.has(last) || matches!(last, "stop" | "stops" | "pauses")
        }
        (Role::BreakTo, _) => is_break() && words.iter().any(|word| END.has(word)),
        (Role::BreakFrom, _) => is_break(),
        _ => false,
    }
}

/// Whether a heading that is not known makes a role likely, by one of its words or as a slip of the hand.
pub(crate) fn hints_at(role: Role, heading: &Heading) -> bool {
    let has = |hints: Vocabulary| heading.phrase.split(' ').any(|word| hints.has(word));
    HINTS.iter().any(|&(hinted, hints)| hinted == role && has(hints))
        || role.name().len() > 4 && strsim::osa_distance(role.name(), &heading.phrase) == 1
}

/// The words before `done` in a heading such as `Mix done`.
pub(crate) fn done_stem(label: &str) -> Option<String> {
    let mut words = words(label);
    (DONE.has(&words.pop()?) && !words.is_empty()).then(|| words.join(" "))
}

/// The other words of a heading that speaks of a setup: `mix` for `Mix setup`, and none for `Colour change`.
pub(crate) fn setup_stem(label: &str) -> Option<String> {
    let joined = format!(" {} ", words(label).join(" "));
    let setups = [" setup ", " set up ", " set time ", " changeover ", " change over ", " rustzeit ", " rusten "];
    let Some(setup) = setups.into_iter().find(|setup| joined.contains(setup)) else {
        return (joined.ends_with(" change ") || joined.ends_with(" change time ")).then(String::new);
    };
    let rest = joined.replacen(setup, " ", 1);
    let is_filler = |word: &str| {
        word.len() > 2 && TIME.has(word) || matches!(word, "planned" | "std" | "standard" | "on" | "at" | "for")
    };
    Some(rest.split_whitespace().filter(|word| !is_filler(word)).collect::<Vec<_>>().join(" "))
}
