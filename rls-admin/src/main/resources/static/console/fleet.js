// @ts-check
// Redis's servers, the nodes with their sources, and the rules that gateways disagree about.
import { el, fill, ruleLink } from "./dom.js";
import { nameNodes, nodeName, onHealth } from "./health.js";
import { changedFields, inline } from "./rule-text.js";
import { PagedTable } from "./table.js";
import { about, ago, plural } from "./units.js";
import { badge, card } from "./widgets.js";

/** @import { FleetNode, Source, Status } from "./types.js" */

/** @param {AbortSignal} signal */
export function fleetCards(signal) {
  let now = 0;
  /** @type {Map<string, string>} */
  let names = new Map();
  /** @type {PagedTable<FleetNode>} */
  const nodes = new PagedTable(["Node", "State", "Sources"], (node) => nodeCells(node, now));
  /** @type {PagedTable<Status["disagreements"][number]>} */
  const disputes = new PagedTable(["Rule", "Definitions"], (each) => [ruleLink(each.ruleId), variants(each, names)]);
  const servers = el("ul", "plain-list");
  const cards = [card("Nodes", nodes.element), card("Disagreements", disputes.element), card("Redis", servers)];
  cards.forEach((each) => (each.hidden = true));

  onHealth((status) => {
    cards.forEach((each) => each.classList.toggle("outdated", !status));
    if (!status) return;
    // The answering node has just seen itself, so this is the fleet's clock, whatever the browser's says.
    now = Math.max(...status.nodes.map((node) => node.lastSeen));
    names = new Map(status.nodes.map((node) => [node.id, nodeName(node)]));
    nodes.show(status.nodes.toSorted((a, b) => Number(isWell(a)) - Number(isWell(b))));
    disputes.show(status.disagreements);
    fill(servers, ...serverItems(status.redis));
    cards.forEach((each) => (each.hidden = each.contains(disputes.element) && status.disagreements.length === 0));
  }, signal);
  return cards;
}

/** @param {FleetNode} node */
function isWell(node) {
  return !node.stale && node.store.up && node.sources.every((source) => source.healthy);
}

/** @param {FleetNode} node @param {number} now */
function nodeCells(node, now) {
  const state = node.stale ? badge("Stale", "bad") : node.store.up ? badge("Live", "good") : badge("No Redis", "bad");
  const since = node.stale ? `Last seen ${ago(now - node.lastSeen)}` : `Up ${about(now - node.startedAt)}`;
  return [
    el("div", "", el("strong", "", nodeName(node)), el("p", "hint", node.id)),
    el("div", "", state, el("p", "hint", since)),
    el("ul", "plain-list", ...node.sources.map((source) => sourceItem(source, now))),
  ];
}

/** @param {Source} source @param {number} now */
function sourceItem({ name, healthy, ruleCount, version, lastSuccess, lastError, lastErrorAt }, now) {
  const facts = [
    plural(ruleCount, "rule"),
    version && `version ${version.slice(0, 12)}`,
    lastSuccess ? `last good ${ago(now - lastSuccess)}` : "never loaded",
  ];
  const when = lastErrorAt ? ` ${ago(now - lastErrorAt)}` : "";
  return el(
    "li",
    "",
    healthy ? badge(name) : badge(`${name}: failing`, "bad"),
    el("span", { className: "hint", title: version ?? "" }, facts.filter(Boolean).join(" · ")),
    lastError && el("p", healthy ? "hint clamped" : "problem lines", `Last error${when}: ${lastError}`),
  );
}

/** @param {Status["redis"]} redis */
function serverItems(redis) {
  const servers = redis.servers.length > 0 ? redis.servers : [{ ...redis, address: "" }];
  return servers.map(({ address, up, error }) =>
    el(
      "li",
      "",
      up ? badge("Up", "good") : badge("Down", "bad"),
      el("code", "", address),
      el("span", "hint", redis.mode),
      !up && error && el("p", "problem", error),
    ),
  );
}

/**
 * Each definition, by the fields that differ.
 * @param {Status["disagreements"][number]} dispute @param {Map<string, string>} names of nodes, by id
 */
function variants(dispute, names) {
  const first = dispute.variants[0]?.rule ?? {};
  const fields = new Set(dispute.variants.flatMap(({ rule }) => changedFields(first, rule)));
  const items = dispute.variants.map(({ nodes, rule }) =>
    el(
      "li",
      "",
      el("code", "", [...fields].map((name) => `${name}: ${inline(rule[name])}`).join(", ")),
      el("span", "hint", nameNodes(nodes.map((id) => names.get(id) ?? id))),
    ),
  );
  return el("ul", "plain-list", ...items);
}
