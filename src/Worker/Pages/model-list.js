// The cards of the models, the gravest first, with each one's versions together.
import { arrange } from "./dom.js";
import { ModelView } from "./model-view.js";
import { baseName, gravity } from "./verdicts.js";

const MAX_CARDS = 250;

const byName = new Intl.Collator("en", { numeric: true }).compare;

const newCard = name => ({ element: html("section", "card"), heading: html("h2", "", name) });

function groupVersions(models) {
  const groups = new Map();
  for (const model of models.toSorted((a, b) => gravity(a) - gravity(b) || byName(a.name, b.name))) {
    if (!groups.has(baseName(model))) groups.set(baseName(model), []);
    groups.get(baseName(model)).push(model);
  }
  return [...groups];
}

export class ModelList {
  #element;
  #cards = new Map();
  #views = new Map();

  constructor(element) {
    this.#element = element;
  }

  // Gives the number of models that did not fit. `isWanted` picks those that open even in a long list.
  show(models, brokers, isWanted) {
    const groups = groupVersions(models).slice(0, MAX_CARDS);
    const shown = groups.flatMap(([, versions]) => versions);
    this.#cards = new Map(groups.map(([name]) => [name, this.#cards.get(name) ?? newCard(name)]));
    this.#views = new Map(shown.map(({ name }) => [name, this.#views.get(name) ?? new ModelView(name)]));

    arrange(this.#element, [...this.#cards.values()].map(card => card.element));
    for (const [name, versions] of groups) {
      const card = this.#cards.get(name);
      const views = versions.map(version => this.#views.get(version.name).element);
      arrange(card.element, versions.length > 1 ? [card.heading, ...views] : views);
    }
    for (const model of shown) {
      // Among several, an open view would push the other verdicts off the screen.
      this.#views.get(model.name).show(model, brokers, shown.length === 1 || isWanted(model));
    }
    return models.length - shown.length;
  }

  loadDetails() {
    return Promise.all([...this.#views.values()].map(view => view.loadDetails()));
  }
}
