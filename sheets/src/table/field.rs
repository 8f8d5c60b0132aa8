//! The columns that describe a job, beside its name and its times.

use mombo_notation::words::{PIECE, Phrases, Vocabulary, words};

use super::heading::Heading;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Field {
    Product,
    Family,
    /// The pieces of a job.
    Quantity,
    /// Its trays or racks.
    Containers,
    /// The pieces of a sublot.
    BatchSize,
    Due,
    /// The time of day beside a due date.
    DueTime,
    Release,
    Weight,
    Status,
    Done,
}

const CONTAINER: Vocabulary = Vocabulary(
    "sublot sublots batch batches lot lots tray trays rack racks pallet pallets crate crates carton cartons bin bins \
     tote totes box boxes case cases load loads carrier carriers magazine magazines trolley trolleys",
);
const AMOUNT: Vocabulary = Vocabulary("qty quantity menge");
const DONE: Vocabulary = Vocabulary("done completed finished produced made fertig erledigt");

impl Field {
    fn phrases(self) -> Phrases {
        Phrases(match self {
            Self::Product => {
                "product, part, item, article, sku, recipe, model, material, produkt, artikel, produit, producto"
            }
            Self::Family => {
                "family, setup family, changeover family, setup group, changeover group, product family, \
                 part family, product group, group, familie, famille, familia"
            }
            Self::Quantity => {
                "qty, quantity, order qty, order quantity, qty ordered, pieces, pcs, units, menge, stuckzahl, \
                 quantite, cantidad"
            }
            Self::Containers => {
                "trays, racks, pallets, crates, cartons, bins, totes, boxes, cases, loads, carriers, trolleys"
            }
            Self::BatchSize => {
                "batch size, sublot size, transfer batch, transfer batch size, batch qty, lot size, rack size, \
                 tray size, losgrosse, losgroße"
            }
            Self::Due => {
                "due, due date, due by, due at, due on, date due, duedate, due in, due day, deadline, due time, \
                 ship by, ship date, need by, \
                 needed by, required by, required date, promised, promised date, promise date, delivery date, \
                 liefertermin, termin, fallig, echeance, fecha de entrega, dd, 交期, 納期"
            }
            Self::DueTime => "due time",
            Self::Release => {
                "release, release date, release time, released, ready, ready date, ready time, ready at, \
                 earliest start, \
                 not before, available, available from, material ready, arrival, arrival time, freigabe"
            }
            Self::Weight => "weight, priority weight, tardiness weight, importance",
            Self::Status => "status, order status, job status, state",
            Self::Done => "done",
        })
    }

    /// How well a heading says this, if it does: 0 is best.
    pub(crate) fn rank(self, heading: &Heading) -> Option<usize> {
        let words = words(&heading.title);
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let is_amount = |word| PIECE.has(word) || AMOUNT.has(word);
        let by_pattern = match (self, &words[..]) {
            // Kilograms say nothing of how much a job matters.
            (Self::Weight, _) if heading.measure.is_some() => return None,
            (Self::BatchSize, &[amount, "per", container] | &[amount, container]) => {
                is_amount(amount) && CONTAINER.has(container)
            }
            (Self::Done, &[what, done]) if DONE.has(done) => is_amount(what) || CONTAINER.has(what),
            (Self::Done, &[done, what]) => DONE.has(done) && (is_amount(what) || CONTAINER.has(what)),
            _ => false,
        };
        self.phrases().rank(&heading.label).or(by_pattern.then_some(usize::MAX))
    }

    /// Whether a heading such as `Racks done` counts sublots, or one such as `Qty done` pieces.
    pub(crate) fn counts_sublots(title: &str) -> Option<bool> {
        words(title)
            .iter()
            .find_map(|word| (CONTAINER.has(word) || PIECE.has(word) || AMOUNT.has(word)).then(|| CONTAINER.has(word)))
    }

    /// The words before `done` in a heading such as `Mix done`.
    pub(crate) fn done_stem(label: &str) -> Option<String> {
        let mut words = words(label);
        (DONE.has(&words.pop()?) && !words.is_empty()).then(|| words.join(" "))
    }
}
