// Serialises an inline SVG from an HTML page as the XML that a renderer needs.
import { writeXml } from '../../encoding/write-xml.ts';
import { type XmlElement, descendants } from '../../encoding/xml.ts';
import type { PageStyles } from './css.ts';
import type { PageElement } from './html-tree.ts';

/** Elements and attributes with other names are dropped, as they could be invalid XML. None of them is ever drawn. */
const PLAIN_NAME = /^[a-z_][\w.-]*$/i;
const HIDING = /^\s*(?:display|visibility|opacity)\s*:/i;

/**
 * `byId` holds the elements of every SVG on the page, since one may draw what another defines. `restyled` says whether
 * the page's rules changed anything.
 */
export function writeSvg(
  root: PageElement,
  byId: ReadonlyMap<string, PageElement>,
  styles: PageStyles,
): { svg: string; restyled: boolean } {
  let restyled = false;
  const toXml = (element: PageElement): XmlElement => {
    const rules = Array.from(styles.styleOf(element), ([property, value]) => `${property}:${value}`);
    const attributes = xmlAttributes(element);
    const style = [...rules, ...(attributes.get('style')?.split(';') ?? [])];
    // Draw the SVG even if its root is hidden. The caller reports that separately.
    const isDrawn = (declaration: string): boolean => element !== root || !HIDING.test(declaration);
    restyled ||= rules.some(isDrawn);
    if (style.length > 0) attributes.set('style', style.filter(isDrawn).join(';'));
    const children = element.children.filter((child) => PLAIN_NAME.test(child.name)).map(toXml);
    return { ...element, attributes, children };
  };
  const drawing = toXml(root);
  const borrowed = externalReferencesOf(root, byId).filter(({ name }) => PLAIN_NAME.test(name));
  drawing.children.push({ ...drawing, name: 'defs', attributes: new Map(), children: borrowed.map(toXml), text: '' });
  return { svg: writeXml(drawing), restyled };
}

/** The elements of other SVGs that this one refers to. */
function externalReferencesOf(root: PageElement, byId: ReadonlyMap<string, PageElement>): PageElement[] {
  const present = new Set(descendants(root));
  const borrowed: PageElement[] = [];
  // The loop also visits the elements that it adds.
  for (const { attributes } of present) {
    for (const [, id = ''] of [...attributes.values()].join('\n').matchAll(/(?:^|url\(\s*["']?)#([^\s"'()]+)/gm)) {
      const target = byId.get(id);
      if (!target || present.has(target)) continue;
      borrowed.push(target);
      for (const element of descendants(target)) present.add(element);
    }
  }
  return borrowed;
}

function xmlAttributes({ attributes }: XmlElement): Map<string, string> {
  const kept = new Map([...attributes].filter(([key]) => PLAIN_NAME.test(key)));
  const link = attributes.get('href') ?? attributes.get('xlink:href');
  if (link !== undefined) kept.set('href', link);
  return kept;
}
