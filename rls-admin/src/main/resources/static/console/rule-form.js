// @ts-check
// A form over a draft. It writes only the field that was edited, so whatever it does not show stays as it is.
import { el, fill } from "./dom.js";
import { GROUPS } from "./rule-fields.js";
import { flag, inline, isMap, isPlainNumber, listOf, loosely } from "./rule-text.js";
import { field, input, mark, select } from "./widgets.js";

/** @import { FieldSpec } from "./rule-fields.js" */
/** @import { Draft, Problem } from "./types.js" */
/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Control */

export class RuleForm {
  /** @type {Map<FieldSpec, Control>} */
  #controls = new Map();
  #draft;
  #unshown = el("p", "hint");
  element;

  /** @param {Draft} draft edited in place @param {boolean} isNew @param {() => void} onEdit */
  constructor(draft, isNew, onEdit) {
    this.#draft = draft;
    const groups = GROUPS.map(({ title, folded, fields }) => {
      const grid = el("div", "fields", ...fields.map((spec) => this.#field(spec, isNew, onEdit)));
      if (!folded) return el("fieldset", "", el("legend", "", title), grid);
      return el("details", { open: fields.some((spec) => isSet(draft, spec)) }, el("summary", "", title), grid);
    });
    this.element = el("div", "stack", ...groups, this.#unshown);
    this.#fitToDraft();
  }

  /** Puts each problem beside its field. @param {Problem[]} problems @returns {Problem[]} those that have none */
  showProblems(problems) {
    const unplaced = new Set(problems);
    for (const [spec, control] of this.#controls) {
      const own = problems.filter((problem) => fieldOf(problem) === spec.name);
      own.forEach((problem) => unplaced.delete(problem));
      mark(control, own.map(({ message }) => `${spec.label} ${message}`).join("\n"));
      if (own.length > 0) control.closest("details")?.setAttribute("open", "");
    }
    [...this.#controls.values()].find((control) => control.ariaInvalid)?.focus();
    return [...unplaced];
  }

  /** @param {FieldSpec} spec @param {boolean} isNew @param {() => void} onEdit */
  #field(spec, isNew, onEdit) {
    const control = controlFor(spec, valueAt(this.#draft, spec.name));
    if (spec.name === "ruleId" && !isNew) control.setAttribute("readonly", "");
    control.oninput = () => {
      setValue(this.#draft, spec.name, valueOf(spec, control));
      if (spec.name === "window") delete this.#draft.windowMs;
      mark(control, "");
      this.#fitToDraft();
      onEdit();
    };
    this.#controls.set(spec, control);
    const element = field(spec.label, control, spec.hint);
    element.classList.add(spec.kind);
    return element;
  }

  /** A field that the algorithm does not use stays in view while it holds a value. */
  #fitToDraft() {
    const algorithm = loosely(this.#draft.algo ?? "token_bucket");
    for (const [spec, control] of this.#controls) {
      const used = spec.algorithms?.some((name) => loosely(name) === algorithm) ?? true;
      const wanted = used || isSet(this.#draft, spec) || control === document.activeElement;
      control.parentElement?.toggleAttribute("hidden", !wanted);
    }
    const shown = new Set([...this.#controls.keys()].map((spec) => spec.name));
    const kept = Object.keys(this.#draft).filter((name) => name !== "quota" && !shown.has(name));
    fill(
      this.#unshown,
      kept.length > 0
        ? `Also set, and kept when you save: ${kept.join(", ")}. Edit these in the YAML view.`
        : "Conditions, costs by path, overrides and the breaker's numbers are written in the YAML view.",
    );
  }
}

/** @param {Problem} problem */
function fieldOf(problem) {
  return problem.field === "windowMs" ? "window" : problem.field.replace(/\[\d+\]$/, "");
}

/** @param {Draft} draft @param {string} name */
function valueAt(draft, name) {
  return name.split(".").reduce((/** @type {any} */ value, key) => value?.[key], draft);
}

/** @param {Draft} draft @param {FieldSpec} spec */
function isSet(draft, spec) {
  const value = valueAt(draft, spec.name);
  return value != null && value !== spec.usual;
}

/** @param {Draft} draft @param {string} name @param {unknown} value undefined removes the field */
function setValue(draft, name, value) {
  const [key = name, inner] = name.split(".");
  if (inner) {
    const map = isMap(draft[key]) ? draft[key] : {};
    setValue(map, inner, value);
    setValue(draft, key, Object.keys(map).length > 0 ? map : undefined);
  } else if (value === undefined) {
    delete draft[key];
  } else {
    draft[key] = value;
  }
}

/** @param {FieldSpec} spec @param {unknown} value @returns {Control} */
function controlFor({ kind, usual, example, options = {} }, value) {
  const placeholder = example ?? String(usual ?? "");
  const text = value == null ? "" : typeof value === "object" ? inline(value) : String(value);
  switch (kind) {
    case "flag":
      return input({ type: "checkbox", checked: flag(value, usual === true) });
    case "commas":
      return input({ placeholder, value: listOf(value ?? usual).join(", ") });
    case "lines":
      return el("textarea", { placeholder, rows: 2, spellcheck: false, value: listOf(value).join("\n") });
    case "prose":
      return el("textarea", { rows: 1, value: text });
    case "select": {
      const written = text || String(usual ?? "");
      const known = Object.keys(options).find((option) => loosely(option) === loosely(written));
      const control = select(known === undefined ? { ...options, [written]: written } : options);
      return Object.assign(control, { value: known ?? written });
    }
    default:
      return input({ placeholder, value: text });
  }
}

/**
 * What cannot be read is passed on as it was typed, for the validator to explain.
 * @param {FieldSpec} spec @param {Control} control
 */
function valueOf({ kind, usual }, control) {
  if (kind === "flag") return "checked" in control && control.checked;
  const text = control.value.trim();
  if (kind === "commas" || kind === "lines") {
    const items = text.split(kind === "lines" ? "\n" : ",").flatMap((item) => item.trim() || []);
    return items.length > 0 || usual ? items : undefined;
  }
  if (text === "") return undefined;
  return kind === "number" && isPlainNumber(text) ? Number(text) : text;
}
