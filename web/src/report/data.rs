//! What the page's script draws from. `templates/report/draw.js` declares the same shape.

use mombo_files::output::{Point, Sentences, tidy};
use mombo_model::{Instance, printable};
use serde_json::{Value, json};

use super::Offer;

/// JSON that is safe inside a `<script>` element.
pub(super) fn json(instance: &Instance, sentences: Sentences, points: &[&Point], offers: &[Offer]) -> String {
    let Sentences { solution, clock } = sentences;
    let names = |names: &[String]| -> Vec<_> { names.iter().map(|name| printable(name)).collect() };
    let times: Vec<f64> = instance.mean_times().operation_times(0).map(tidy).collect();
    let bins = Bins::over(points, solution.deadline());
    let order = |(point, offer): (&&Point, &Offer)| {
        json!({
            "label": offer.label,
            "tag": offer.tag,
            "sequence": point.order()[..],
            "mean": point.expected().mean,
            "std": point.expected().std,
            "p95": point.safe_time(),
            "meanInterval": point.validation.as_ref().map(|fresh| fresh.mean_interval),
            "stdInterval": point.validation.as_ref().map(|fresh| fresh.std_interval),
            "histogram": bins.count(&point.makespans),
        })
    };
    let steps = solution.run.iter().flat_map(|run| run.progress.steps());
    let progress: Value =
        steps.map(|(seconds, best)| json!({"seconds": seconds, "mean": best.first, "std": best.second})).collect();
    let data = json!({
        "jobs": names(instance.job_names()),
        "machines": names(instance.machine_names()),
        "sublots": instance.shop().sublots(),
        "times": times.chunks(instance.shop().machines()).collect::<Vec<_>>(),
        "unit": clock.symbol(),
        "unitSeconds": clock.unit_seconds().unwrap_or(0.0),
        "start": clock.start().map(|start| json!({"seconds": start.seconds(), "dated": start.is_dated()})),
        "deadline": solution.deadline(),
        "orders": points.iter().zip(offers).map(order).collect::<Value>(),
        "recommended": solution.subject_place(),
        "current": (points.len() > solution.front.len()).then_some(solution.front.len()),
        "range": [bins.from, bins.to],
        "progress": progress,
    });
    data.to_string().replace('<', "\\u003c")
}

/// Equal bins that all the orders share.
struct Bins {
    from: f64,
    to: f64,
    count: usize,
}

impl Bins {
    /// Leaves out the longest thousandth, which a heavy tail would otherwise stretch over most of the chart.
    fn over(points: &[&Point], deadline: Option<f64>) -> Self {
        let (mut from, mut to, mut whole) = (f64::INFINITY, 0.0_f64, true);
        for point in points {
            let mut sorted = point.makespans.clone();
            sorted.sort_by(f64::total_cmp);
            from = from.min(sorted[0]);
            to = to.max(sorted[sorted.len() - 1 - sorted.len() / 1000]);
            whole &= sorted.iter().all(|makespan| makespan.fract() == 0.0);
        }
        if let Some(near) = deadline.filter(|time| (from - (to - from)..=to + (to - from)).contains(time)) {
            (from, to) = (from.min(near), to.max(near));
        }
        let count = (2 * points[0].makespans.len().isqrt()).clamp(12, 72);
        let width = if to > from { (to - from) / (count - 2) as f64 } else { to.max(f64::MIN_POSITIVE) / 100.0 };
        // Whole makespans need whole bins, or every other bin would hold one value more.
        let (width, offset) = if whole { (width.ceil(), 0.5) } else { (width, 0.0) };
        let count = ((to - from) / width) as usize + 3;
        let from = from - width - offset;
        Self { from, to: from + width * count as f64, count }
    }

    fn count(&self, makespans: &[f64]) -> Vec<u32> {
        let mut counts = vec![0; self.count];
        for makespan in makespans {
            let bin = (makespan - self.from) / (self.to - self.from) * self.count as f64;
            counts.get_mut(bin as usize).into_iter().for_each(|count| *count += 1);
        }
        counts
    }
}
