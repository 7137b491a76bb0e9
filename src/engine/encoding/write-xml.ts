import type { XmlElement } from './xml.ts';

export const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';

/** Writes an element whose names are valid in XML. Its own text comes before its children. */
export function writeXml({ namespace, name, attributes, children, text }: XmlElement, outerNamespace = ''): string {
  let list = namespace === outerNamespace ? '' : ` xmlns="${escaped(namespace)}"`;
  for (const [key, value] of attributes) if (key !== 'xmlns') list += ` ${key}="${escaped(value)}"`;
  return `<${name}${list}>${escaped(text)}${children.map((child) => writeXml(child, namespace)).join('')}</${name}>`;
}

function escaped(text: string): string {
  return text
    .replace(/[^\t\n\r -\ud7ff\ue000-\ufffd]/g, ' ')
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
