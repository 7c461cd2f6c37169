// @ts-check
// Shows, searches and changes one of the lists.
import { el, fill } from "./dom.js";
import { LISTS } from "./lists.js";
import { PagedTable } from "./table.js";
import { about, count, moment, readDuration } from "./units.js";
import { badge, button, card, empty, failure, field, form, heading, input, mark, toast } from "./widgets.js";

/** @import { Entry, List } from "./lists.js" */
/** @import { Visit } from "./types.js" */

/** @param {Visit} visit */
export function listsPage({ query }) {
  const list = LISTS.find(({ name }) => name === query.get("list")) ?? LISTS[0];
  const tabs = LISTS.map(({ name, title }) =>
    el("a", { href: `#/lists?list=${name}`, ariaCurrent: name === list.name ? "page" : null }, title),
  );
  /** @type {Entry[] | null} */
  let entries = null;
  const search = input({ type: "search", ariaLabel: "Search entries", placeholder: "Search" });
  const tally = el("span", { className: "hint", role: "status" });
  /** @type {PagedTable<Entry>} */
  const table = new PagedTable([list.column, "Expires", "Action"], cells);

  async function load() {
    try {
      entries = await list.read();
      show();
    } catch (error) {
      table.show([], failure("The list could not be loaded", error, load));
    }
  }

  function show() {
    if (!entries) return;
    const wanted = search.value.trim().toLowerCase();
    const found = wanted ? entries.filter(({ key }) => key.toLowerCase().includes(wanted)) : entries;
    const all = `${count(entries.length)} ${entries.length === 1 ? "entry" : "entries"}`;
    tally.textContent = wanted ? `${count(found.length)} of ${all}` : all;
    table.show(
      found,
      entries.length > 0
        ? empty("No entry matches", "The search compares text; it does not look inside ranges.")
        : empty("This list is empty", "An entry holds on every node within a second of being added."),
    );
  }

  /** @param {Entry} entry */
  function cells({ key, note, expiresAt }) {
    async function remove() {
      await list.remove(key);
      toast(`Removed ${key}.`);
      await load();
    }
    return [
      el("div", "", el("code", "", key), " ", note && badge(note)),
      expiresAt ? el("div", "", expiry(expiresAt), el("p", "hint", moment(expiresAt))) : "Never",
      button("Remove", remove, { className: "danger", ariaLabel: `Remove ${key}` }),
    ];
  }

  search.oninput = () => {
    table.rewind();
    show();
  };
  void load();
  const listing = el("section", "card entries", el("div", "toolbar", search, tally), table.element);
  return [
    heading("Lists", button("Refresh", load)),
    el("nav", { className: "choice", ariaLabel: "Lists" }, ...tabs),
    el("div", "with-side side-first", card(list.title, el("p", "hint", list.effect), addForm(list, load)), listing),
  ];
}

/** @param {number} expiresAt */
function expiry(expiresAt) {
  const leftMs = expiresAt - Date.now();
  return leftMs > 0 ? `In ${about(leftMs)}` : "Expired";
}

/** @param {List} list @param {() => Promise<void>} reload */
function addForm(list, reload) {
  const { fields, add } = list.adder();
  const lifetime = input({ value: "1h", required: !list.mayLast, placeholder: list.mayLast ? "Never" : "" });
  const outcome = el("div");
  const hint = `Such as 15m, 1h or 7d${list.mayLast ? "; empty for never" : ""}`;
  const element = form(
    submit,
    ...fields,
    field("Expires after", lifetime, hint),
    outcome,
    el("button", "primary", "Add"),
  );
  async function submit() {
    const ttlMs = list.mayLast && lifetime.value.trim() === "" ? Infinity : readDuration(lifetime.value);
    mark(lifetime, ttlMs > 0 ? "" : "Write a duration with its unit.");
    if (!(ttlMs > 0)) return lifetime.focus();
    try {
      await add(ttlMs);
    } catch (error) {
      fill(outcome, failure("Nothing was added", error));
      return;
    }
    lifetime.defaultValue = lifetime.value;
    element.reset();
    fill(outcome);
    toast("Added.");
    await reload();
  }
  return element;
}
