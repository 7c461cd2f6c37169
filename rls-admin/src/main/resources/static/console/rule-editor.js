// @ts-check
// One draft in two views, a form and YAML, with the sentence that says what it does.
import { el, fill, messageOf } from "./dom.js";
import { RuleForm } from "./rule-form.js";
import { changedFields, fromYaml, toYaml } from "./rule-text.js";
import { limitSentence, scopeSentence, stateSentence } from "./sentence.js";
import { choice, field, mark } from "./widgets.js";

/** @import { Draft, Problem } from "./types.js" */

export class RuleEditor {
  #isNew;
  /** @type {Draft} */
  #draft = {};
  /** @type {RuleForm | null} null in the YAML view */
  #form = null;
  #inYaml = false;
  #yamlProblem = "";
  #yaml = el("textarea", { className: "yaml", rows: 20, spellcheck: false, wrap: "off" });
  #yamlField = field("Rule as YAML", this.#yaml, "The same fields as in a rules file. Comments are not stored.");
  #sentence = el("div", "sentence");
  #view = el("div");
  element;

  /** @param {boolean} isNew */
  constructor(isNew) {
    this.#isNew = isNew;
    this.#yaml.oninput = () => this.#readYaml();
    const views = choice("View", ["Form", "YAML"], (index) => this.#switchView(index === 1));
    this.element = el("div", "stack", el("div", "editor-head", this.#sentence, views), this.#view);
  }

  /** @param {Draft} draft */
  edit(draft) {
    this.#draft = structuredClone(draft);
    this.#yamlProblem = "";
    this.#form = this.#inYaml ? null : new RuleForm(this.#draft, this.#isNew, () => this.#describe());
    this.#yaml.value = toYaml(this.#draft);
    mark(this.#yaml, "");
    fill(this.#view, this.#form?.element ?? this.#yamlField);
    this.#describe();
  }

  /** Null, with the reason shown, while the YAML cannot be read. */
  draft() {
    if (!this.#yamlProblem) return structuredClone(this.#draft);
    mark(this.#yaml, this.#yamlProblem);
    this.#yaml.focus();
    return null;
  }

  /** @param {Draft} saved */
  differsFrom(saved) {
    return this.#yamlProblem !== "" || changedFields(saved, this.#draft).length > 0;
  }

  /** @param {Problem[]} problems @returns {string[]} those for which the view has no place */
  showProblems(problems) {
    const rest = this.#form?.showProblems(problems) ?? problems;
    const lines = rest.map(({ field, message }) => (field ? `${field}: ${message}` : message));
    if (this.#form) return lines;
    mark(this.#yaml, lines.join("\n"));
    return [];
  }

  /** @param {boolean} toYamlView */
  #switchView(toYamlView) {
    const draft = this.draft();
    if (!draft || toYamlView === this.#inYaml) return false;
    this.#inYaml = toYamlView;
    this.edit(draft);
    return true;
  }

  #readYaml() {
    try {
      this.#draft = fromYaml(this.#yaml.value);
      this.#yamlProblem = "";
      mark(this.#yaml, "");
      this.#describe();
    } catch (error) {
      this.#yamlProblem = messageOf(error);
      fill(this.#sentence, el("p", "hint", "This YAML cannot be read yet."));
    }
  }

  #describe() {
    const state = stateSentence(this.#draft);
    fill(
      this.#sentence,
      el("strong", "", limitSentence(this.#draft)),
      el("p", "hint", `${scopeSentence(this.#draft)}.`),
      state && el("p", "", state),
    );
  }
}
