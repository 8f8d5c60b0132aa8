//! What the page shows of an open plan. `assets/plan/state.js` in `web` declares the same shapes.

use mombo_formats::Solution;
use mombo_model::{Criterion, Goal, Measure, Order, Statistic, printable};
use mombo_plan::{Finalist, JobOutlook, Plan, Risk};
use mombo_present::{Sentences, Terms, capitalised, carried_columns, varies};
use serde_json::{Value, json};

use crate::workspace::{Precision, Workspace};

/// Of the input's own columns, so many stand beside a job's name.
const CARRIED_COLUMNS: usize = 2;
/// A smaller share of the time to finish is no change that a planner would notice; likewise, of one order.
const NOTICEABLE: (f64, f64) = (1e-4, 0.005);

impl Workspace {
    /// The jobs, by their rows, and what is known of them whatever the sequence.
    pub fn jobs(&self) -> Value {
        let instance = self.prepared.instance();
        let (rules, columns) =
            (instance.shop().rules(), Vec::from_iter(carried_columns(instance, true).take(CARRIED_COLUMNS)));
        let terms = Terms::planners(&self.clock, rules.has_due_dates());
        let job = |(job, name): (usize, &String)| {
            let texts = columns.iter().map(|(_, texts)| printable(&texts[job])).filter(|text| !text.is_empty());
            let due = rules.due.get(job).copied().flatten().map(|due| terms.moment(due));
            json!({"name": printable(name), "detail": texts.collect::<Vec<_>>().join(" · "), "due": due})
        };
        json!({
            "noun": terms.job,
            "start": self.clock.start_in_words(),
            "jobs": instance.job_names().iter().enumerate().map(job).collect::<Value>(),
            "running": self.search.running,
            "recommended": self.recommended().map(|order| order.numbers().collect::<Vec<_>>()),
        })
    }

    /// What a sequence gives, beside the recommended one.
    pub fn figures(&self, order: &Order, precision: Precision) -> Value {
        let is_estimate = precision == Precision::Estimate && self.known(order).is_none();
        let plan = self.plan_of(order, precision);
        let solution = Solution::of(&plan);
        let sentences = Sentences::new(&solution, &self.clock);
        let is_due = plan.instance.shop().rules().has_due_dates();
        let turn = |outlook: &JobOutlook| {
            let replan = plan.replan.as_ref();
            json!({
                "done": sentences.terms.moment(outlook.mean),
                "risk": Risk::of(outlook.on_time) as u8,
                "chance": outlook.due.filter(|_| varies(&plan.instance)).map(|_| sentences.odds(outlook.on_time)),
                "movedFrom": replan.and_then(|replan| replan.moves.iter().find(|moved| moved.job == outlook.job)).map(|moved| moved.from + 1),
                "isNew": replan.is_some_and(|replan| replan.added.contains(&outlook.job)),
            })
        };
        let dated = plan.jobs.iter().filter(|outlook| outlook.due.is_some());
        let (goal, first) = (plan.instance.goal(), plan.instance.goal().first());
        let unit = self.clock.symbol().filter(|_| first.measure.is_time()).map(|unit| format!(" ({unit})"));
        let key_figures = sentences.key_figures().into_iter();
        json!({
            "sequence": order.numbers().collect::<Vec<_>>(),
            "key": key_figures.map(|figure| json!({"title": figure.title, "value": figure.value, "note": figure.note})).collect::<Value>(),
            "lead": {"title": capitalised(&sentences.name(first)) + &unit.unwrap_or_default(), "value": value(plan.finalist(plan.subject), goal, first)},
            "lateness": is_due.then(|| sentences.lateness(dated.map(|outlook| Risk::of(outlook.on_time)))),
            "changes": self.changes(&plan, sentences),
            "turns": plan.jobs.iter().map(turn).collect::<Value>(),
            "isEstimate": is_estimate && plan.instance.is_random(),
        })
    }

    /// How the plan's subject differs from the recommended sequence: in the goal's criteria, and in the finish.
    fn changes(&self, plan: &Plan, sentences: Sentences) -> Vec<Value> {
        let (subject, goal) = (plan.finalist(plan.subject), plan.instance.goal());
        let rival =
            if plan.search.is_some() { Some(plan.finalist(plan.to_run())) } else { plan.verdict.guests.first() };
        let Some(rival) = rival.filter(|rival| rival.order != subject.order) else { return Vec::new() };
        let finish = Criterion::mean(Measure::Makespan);
        let change = |criterion: Criterion| {
            let gap = value(subject, goal, criterion) - value(rival, goal, criterion);
            let least =
                if criterion.measure.is_time() { NOTICEABLE.0 * value(rival, goal, finish) } else { NOTICEABLE.1 };
            let sign = if gap.abs() <= least { 0 } else { gap.signum() as i8 };
            json!({"name": sentences.terms.criterion(criterion, false), "sign": sign, "amount": sentences.terms.amount(criterion.measure, gap.abs())})
        };
        let own = goal.criteria().filter(|&criterion| criterion != finish && goal != Goal::STEADY);
        own.chain([finish]).map(change).collect()
    }
}

/// The value to plan by, in one of the goal's criteria or else in the mean makespan.
fn value(finalist: &Finalist, goal: Goal, criterion: Criterion) -> f64 {
    match goal.criteria().position(|own| own == criterion) {
        Some(place) => finalist.fresh_values.get(place).map_or(finalist.values[place], |fresh| fresh.value),
        None => Statistic::Mean.of(finalist.makespans()),
    }
}
