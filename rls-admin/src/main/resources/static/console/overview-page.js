// @ts-check
// What is wrong, what is being allowed and denied, and the nodes.
import * as api from "./api.js";
import { sum, TrafficChart } from "./chart.js";
import { el, fill, messageOf, ruleLink } from "./dom.js";
import { fleetCards } from "./fleet.js";
import { onHealth } from "./health.js";
import { poll } from "./poll.js";
import { plural } from "./units.js";
import { badge, button, card, choice, empty, heading, notice } from "./widgets.js";

/** @import { Stats, Visit } from "./types.js" */

const SPANS_IN_MINUTES = [15, 5, 1];
const FIRST_RULES = 9;

/** @param {Visit} visit */
export function overviewPage({ signal }) {
  const traffic = new Traffic(signal);
  void poll(() => traffic.refresh(), signal);
  const spans = SPANS_IN_MINUTES.map((minutes) => `${minutes} min`);
  const span = choice("Time span", spans, (index) => traffic.setSpan(SPANS_IN_MINUTES[index] ?? Infinity));

  const summary = el("div", "actions");
  const troubles = el("div", "stack");
  let shown = "";
  onHealth((status, found) => {
    const live = status?.nodes.filter((node) => !node.stale).length ?? 0;
    fill(
      summary,
      status && badge(status.redis.up ? "Redis up" : "Redis down", status.redis.up ? "good" : "bad"),
      status && badge(`${plural(live, "node")} live`, live === status.nodes.length ? "good" : "warn"),
    );
    // An alert that is put back is read out again.
    if (shown === JSON.stringify(found)) return;
    shown = JSON.stringify(found);
    fill(troubles, ...found.map(({ tone, title, detail }) => notice(tone, title, el("p", "lines", detail))));
  }, signal);

  return [heading("Overview", summary, span), troubles, traffic.element, ...fleetCards(signal)];
}

/** The chart of all rules, and one for each of the busiest. */
class Traffic {
  /** @type {Map<string, { card: HTMLElement, chart: TrafficChart }>} */
  #rules = new Map();
  /** @type {Stats | null} */
  #stats = null;
  #spanMs = Infinity;
  #wanted = FIRST_RULES;
  #signal;
  #total;
  #failure = el("p", "problem");
  #grid = el("div", "rule-charts");
  #quiet = el(
    "div",
    { className: "card", hidden: true },
    empty(
      "No decisions in the last 15 minutes",
      "A rule gets a chart here once a request meets it. ",
      el("a", { href: "#/rules" }, "See the rules"),
    ),
  );
  #more = button("Show more rules", () => this.#showAll(), { hidden: true });
  element;

  /** @param {AbortSignal} signal */
  constructor(signal) {
    this.#signal = signal;
    this.#total = new TrafficChart(190, signal);
    this.#total.element.classList.add("large");
    const total = card("All rules", this.#failure, this.#total.element);
    this.element = el("div", "stack", total, this.#quiet, this.#grid, this.#more);
  }

  async refresh() {
    try {
      this.#stats = await api.stats();
      this.#failure.textContent = "";
    } catch (error) {
      this.#failure.textContent = `The charts are not being updated. ${messageOf(error)}`;
    }
    this.element.classList.toggle("outdated", this.#failure.textContent !== "");
    this.#draw();
  }

  /** @param {number} minutes */
  setSpan(minutes) {
    this.#spanMs = minutes * 60_000;
    this.#draw();
    return true;
  }

  #showAll() {
    this.#wanted = Infinity;
    this.#draw();
  }

  #draw() {
    const stats = this.#stats;
    if (!stats || this.#signal.aborted) return;
    this.#total.show(stats, stats.total, this.#spanMs);
    const rules = stats.rules.toSorted((a, b) => sum(b.denied) - sum(a.denied)).slice(0, this.#wanted);
    for (const [id, { card, chart }] of this.#rules) {
      if (rules.some((rule) => rule.ruleId === id)) continue;
      chart.remove();
      card.remove();
      this.#rules.delete(id);
    }
    const inUse = this.#grid.matches(":hover, :focus-within");
    rules.forEach((rule, place) => {
      const { card, chart } = this.#rules.get(rule.ruleId) ?? this.#add(rule.ruleId);
      const current = this.#grid.children[place] ?? null;
      if (current !== card && !inUse) this.#grid.insertBefore(card, current);
      chart.show(stats, rule, this.#spanMs);
    });
    this.#quiet.hidden = rules.length > 0;
    this.#more.hidden = rules.length === stats.rules.length;
  }

  /** @param {string} id */
  #add(id) {
    const chart = new TrafficChart(120, this.#signal);
    const card = el("section", { className: "card", ariaLabel: id }, el("h2", "", ruleLink(id)), chart.element);
    this.#grid.append(card);
    this.#rules.set(id, { card, chart });
    return { card, chart };
  }
}
