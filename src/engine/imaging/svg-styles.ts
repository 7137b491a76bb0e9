// As much of an SVG's CSS as it takes to bound the work. A rule is taken to apply wherever its last part could.
import { groupBy } from '../collections.ts';
import { type XmlElement, descendants } from '../encoding/xml.ts';

/** A property whose value is `url(#id)`. */
export interface Reference {
  property: string;
  id: string;
}

export interface Styles {
  referencesOn(element: XmlElement): Reference[];
  /** The most steps that it takes to try every selector on one element. */
  selectorSteps: number;
}

export function readStyles(root: XmlElement): Styles {
  const css = descendants(root).flatMap(({ name, text }) => (name === 'style' ? text : []));
  const rules = css
    .flatMap((sheet) => withoutComments(sheet).split('}'))
    .flatMap((rule) => {
      const [body = '', selectors = ''] = rule.split('{').reverse();
      const references = referencesIn(body);
      return selectors.split(',').map((selector) => ({ parts: selector.trim().split(/\s+/), references }));
    });
  const byKey = groupBy(
    rules.filter(({ references }) => references.length > 0),
    ({ parts }) => keyOf(parts.at(-1) ?? ''),
  );
  const depth = depthOf(root);
  return {
    selectorSteps: rules.reduce((sum, { parts }) => sum + choices(depth, parts.length - 1), 0),
    referencesOn({ name, attributes }) {
      const classes =
        attributes
          .get('class')
          ?.split(/\s+/)
          .map((word) => `.${word}`) ?? [];
      const keys = ['*', name, `#${attributes.get('id') ?? ''}`, ...classes];
      const own = [...attributes].filter(([, value]) => value.includes('url('));
      return [
        ...keys.flatMap((key) => byKey.get(key) ?? []).flatMap(({ references }) => references),
        ...own.flatMap(([key, value]) => referencesIn(key === 'style' ? withoutComments(value) : `${key}:${value}`)),
      ];
    },
  };
}

/** The class, id or element name that a selector ends in, or `*` where it ends in anything else. */
function keyOf(lastPart: string): string {
  const tail = lastPart.slice(Math.max(0, lastPart.lastIndexOf('.'), lastPart.lastIndexOf('#')));
  return /^[.#]?[\w-]+$/.test(tail) ? tail : '*';
}

export function withoutComments(css: string): string {
  return css.replace(/\/\*.*?(?:\*\/|$)/gs, ' ');
}

function referencesIn(declarations: string): Reference[] {
  return declarations.split(';').flatMap((declaration) => {
    const property = declaration.slice(0, declaration.indexOf(':')).trim();
    return Array.from(declaration.matchAll(/url\(\s*["']?#([^\s"'()]+)/g), ([, id = '']) => ({ property, id }));
  });
}

/** A selector such as `g g g path` is tried with every choice of ancestors for its parts. */
function choices(ancestors: number, parts: number): number {
  let ways = 1;
  for (let chosen = 1; chosen <= Math.min(parts, ancestors / 2); chosen++) ways *= (ancestors - chosen + 1) / chosen;
  return ways;
}

function depthOf({ children }: XmlElement): number {
  return 1 + children.reduce((deepest, child) => Math.max(deepest, depthOf(child)), 0);
}
