// The forms for small changes: an order's date, quantity or state, and a machine that is down.

import { byId, setText } from "../common/dom.js";
import { submitFrom } from "./asking.js";
import { shown, state } from "./state.js";

const [orderDialog, downDialog] = /** @type {HTMLDialogElement[]} */ ([byId("entry"), byId("down")]);

/** @param {string} id */
function field(id) {
  return /** @type {HTMLInputElement} */ (byId(id));
}

const [order, day, time, quantity, status, place] = ["order", "day", "time", "quantity", "status", "machine"].map((id) => field(`entry-${id}`));
const [machine, from, to] = ["machine", "from", "to"].map((id) => field(`down-${id}`));

/** What the order's fields held before she changed them. */
let before = { due: "", quantity: "", status: "", place: "" };

function typed() {
  return { due: day.value && `${day.value} ${time.value}`.trim(), quantity: quantity.value, status: status.value, place: place.value };
}

/** @param {HTMLElement} select @param {string[]} names */
function offerNames(select, names) {
  select.replaceChildren(...names.map((name) => new Option(name, name)));
}

function showPlace() {
  byId("entry-place").hidden = status.value !== "running" || !state.jobs.lists[0];
}

function showOrder() {
  const { entries: { orders, machines, isDated }, jobs } = state.jobs;
  const entry = orders.find(({ name }) => name === order.value) ?? orders[0];
  const isDate = isDated && /^(\d{4}-|$)/.test(entry.due ?? "");
  const [date, clock = ""] = isDate ? (entry.due ?? "").split(" ") : [entry.due ?? ""];
  Object.assign(day, { type: isDate ? "date" : "text", value: date });
  Object.assign(time, { hidden: !isDate, value: clock });
  setText(byId("entry-due-note"), isDate ? "Without a time, it is due by the end of that day." : "From the start, such as 90 min or 8 h.");
  Object.assign(quantity, { value: entry.quantity ?? "", required: entry.quantity !== null });
  setText(byId("entry-unit"), entry.unit ? `(${entry.unit})` : "");
  status.value = entry.status;

  const job = jobs.findIndex(({ id }) => id === entry.name);
  offerNames(place, machines.filter((_, list) => !jobs[job]?.barred.includes(list)));
  const first = shown().findIndex((list) => list.jobs.includes(job));
  if (first >= 0) place.value = machines[first];
  showPlace();
  before = typed();
}

/** @param {string} [name] */
export function openEntry(name) {
  offerNames(order, state.jobs.entries.orders.map((entry) => entry.name));
  if (name !== undefined) order.value = name;
  showOrder();
  orderDialog.showModal();
  if (name !== undefined) day.focus();
}

/** One for each field that she has changed. An order must be open before it takes anything else. */
function orderChanges() {
  const [now, about] = [typed(), { order: order.value }];
  const where = byId("entry-place").hidden ? undefined : now.place;
  const isOtherState = now.status !== before.status || (where !== undefined && where !== before.place);
  const ofState = isOtherState ? [{ kind: "status", ...about, status: now.status, machine: where }] : [];
  const others = [
    ...(now.due === before.due ? [] : [{ kind: "due", ...about, due: now.due }]),
    ...(now.quantity === before.quantity ? [] : [{ kind: "quantity", ...about, quantity: Number(now.quantity) }]),
  ];
  return ["done", "hold"].includes(now.status) ? [...others, ...ofState] : [...ofState, ...others];
}

export function openDown() {
  const { machines, isDated } = state.jobs.entries;
  offerNames(machine, machines);
  for (const moment of [from, to]) Object.assign(moment, { type: isDated ? "datetime-local" : "text", value: "", placeholder: "from the start, such as 2 h" });
  downDialog.showModal();
}

/** @param {HTMLDialogElement} dialog @param {() => object[]} changes */
function submitAsChanges(dialog, changes) {
  dialog.addEventListener("submit", (event) => {
    event.preventDefault();
    submitFrom(dialog, { kind: "adjust", adjustments: changes().map((workbook) => ({ workbook })) });
  });
}

/** @param {HTMLInputElement} moment */
function asCell({ type, value }) {
  return (type === "text" ? value.trim() : value.replace("T", " ")) || undefined;
}

order.addEventListener("change", showOrder);
status.addEventListener("change", showPlace);
submitAsChanges(orderDialog, orderChanges);
submitAsChanges(downDialog, () => [{ kind: "down", machine: machine.value, from: asCell(from), to: asCell(to) }]);
