// As much of a page's CSS as says whether a picture is hidden, and how an inline SVG is painted. It knows rules made of
// names, classes and ids, joined by spaces or `>`. Other rules, and those under `@media` and the like, are left out.
import { groupBy } from '../../collections.ts';
import { enforce } from '../../limits.ts';
import { withoutComments } from '../svg-styles.ts';
import type { Workload } from '../workload.ts';
import type { PageElement } from './html-tree.ts';

type Declarations = Map<string, string>;

/** One part of a selector, such as `div.note`: the keys that an element must have. */
interface Part {
  keys: string[];
  /** It must match the parent of what the part after it matched, and not just any ancestor. */
  isParent: boolean;
}

interface Rule {
  /** From the last to the first. */
  parts: Part[];
  declarations: Declarations;
  specificity: number;
  order: number;
}

const PROPERTIES = /^(?:display|visibility|opacity|color|fill(?:-opacity|-rule)?|stroke(?:-opacity|-width)?)$/;
const KEY = /[.#]?[\w-]+|\*/g;
/** Trying this many elements against a selector takes about as long as drawing one. */
const STEPS_PER_ELEMENT = 20;
const MATCH_WORK = 200;

export class PageStyles {
  readonly #byKey: Map<string | undefined, Rule[]>;
  readonly #workload: Workload;
  readonly #keys = new WeakMap<PageElement, Set<string>>();
  readonly #hidden = new WeakMap<PageElement, boolean>();
  #steps = 0;

  constructor(sheets: readonly string[], workload: Workload) {
    const rules = sheets
      .flatMap((sheet) => [...blocksOf(sheet)])
      .flatMap(([selectors, body], order) => {
        const declarations = declarationsOf(body);
        return declarations.size > 0 ? selectors.split(',').flatMap((each) => ruleOf(each, declarations, order)) : [];
      });
    this.#byKey = groupBy(rules, ({ parts }) => parts[0]?.keys.at(-1));
    this.#workload = workload;
  }

  /** What the page's rules give an element. Its own `style` is not among them. */
  rulesOn(element: PageElement): Declarations {
    const rules = [...this.#keysOf(element)]
      .flatMap((key) => this.#byKey.get(key) ?? [])
      .filter(({ parts }) => this.#matches(element, parts, 0))
      .sort((a, b) => a.specificity - b.specificity || a.order - b.order);
    return new Map(rules.flatMap(({ declarations }) => [...declarations]));
  }

  isHidden(element: PageElement | undefined): boolean {
    if (!element) return false;
    const hidden = this.#hidden.get(element) ?? (this.#hidesItself(element) || this.isHidden(element.parent));
    this.#hidden.set(element, hidden);
    return hidden;
  }

  #hidesItself(element: PageElement): boolean {
    const { name, attributes } = element;
    const style = new Map([...this.rulesOn(element), ...declarationsOf(attributes.get('style') ?? '')]);
    const isClosed = attributes.has('hidden') || (name === 'dialog' && !attributes.has('open'));
    const display = style.get('display') ?? (isClosed ? 'none' : '');
    const isInvisible = /^(?:hidden|collapse)$/i.test(style.get('visibility') ?? '');
    return /^none$/i.test(display) || isInvisible || parseFloat(style.get('opacity') ?? '') <= 0;
  }

  #matches(element: PageElement, parts: readonly Part[], index: number): boolean {
    const { subject } = this.#workload;
    enforce('svgElements', ++this.#steps / STEPS_PER_ELEMENT, subject);
    this.#workload.spend(MATCH_WORK);
    const keys = this.#keysOf(element);
    if (!parts[index]?.keys.every((key) => keys.has(key))) return false;
    const outer = parts[index + 1];
    if (!outer) return true;
    for (let ancestor = element.parent; ancestor; ancestor = outer.isParent ? undefined : ancestor.parent) {
      if (this.#matches(ancestor, parts, index + 1)) return true;
    }
    return false;
  }

  #keysOf(element: PageElement): Set<string> {
    let keys = this.#keys.get(element);
    if (!keys) {
      const { name, attributes } = element;
      const classes = (attributes.get('class') ?? '').split(/\s+/).map((word) => `.${word}`);
      keys = new Set(['*', name, `#${attributes.get('id') ?? ''}`, ...classes]);
      this.#keys.set(element, keys);
    }
    return keys;
  }
}

/** The selectors and the body of each rule at the top level. */
function* blocksOf(sheet: string): Generator<[selectors: string, body: string]> {
  const css = withoutComments(sheet);
  let [depth, start, opening] = [0, 0, 0];
  for (const { index, 0: mark } of css.matchAll(/[{};]/g)) {
    if (mark === '{' && depth++ === 0) opening = index;
    if (mark === '}' && depth > 0 && --depth === 0) {
      const selectors = css.slice(start, opening);
      // A comma in brackets does not part two selectors.
      if (!/[@(]/.test(selectors)) yield [selectors, css.slice(opening + 1, index)];
    }
    if (depth === 0) start = index + 1;
  }
}

function ruleOf(selector: string, declarations: Declarations, order: number): Rule[] {
  if (!/^[\w\s.#*>-]+$/.test(selector)) return [];
  const words = selector.replaceAll('>', ' > ').trim().split(/\s+/);
  const parts = words.flatMap((word, index) => {
    const keys = Array.from(word.match(KEY) ?? [], (key) => (/^[.#]/.test(key) ? key : key.toLowerCase()));
    return word === '>' ? [] : { keys, isParent: words[index + 1] === '>' };
  });
  const specificity = parts.flatMap(({ keys }) => keys).reduce((sum, key) => sum + specificityOf(key), 0);
  return [{ parts: parts.reverse(), declarations, specificity, order }];
}

function specificityOf(key: string): number {
  if (key.startsWith('#')) return 1e6;
  if (key.startsWith('.')) return 1e3;
  return key === '*' ? 0 : 1;
}

/** Those of the properties that matter here. A value that needs a variable is left out. */
function declarationsOf(body: string): Declarations {
  const declarations: Declarations = new Map();
  // What follows a brace belongs to a nested rule.
  for (const declaration of body.split('{', 1).join('').split(';')) {
    const [name = '', value = ''] = declaration.split(/[:!]/, 2).map((word) => word.trim());
    const property = name.toLowerCase();
    if (PROPERTIES.test(property) && value && !value.includes('var(')) declarations.set(property, value);
  }
  return declarations;
}
