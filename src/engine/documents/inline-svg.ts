// Writes an SVG that stood in HTML as the XML that a renderer needs.
import { writeXml } from '../encoding/write-xml.ts';
import { type XmlElement, descendants } from '../encoding/xml.ts';

/** HTML takes names in any case, and XML does not (HTML Standard, 13.2.6.5). These are the ones that affect drawing. */
const MIXED_CASE = new Map(
  `clipPath foreignObject linearGradient radialGradient textPath feBlend feColorMatrix feComponentTransfer feComposite
  feConvolveMatrix feDiffuseLighting feDisplacementMap feDistantLight feDropShadow feFlood feFuncA feFuncB feFuncG
  feFuncR feGaussianBlur feImage feMerge feMergeNode feMorphology feOffset fePointLight feSpecularLighting feSpotLight
  feTile feTurbulence baseFrequency clipPathUnits diffuseConstant edgeMode filterUnits gradientTransform gradientUnits
  kernelMatrix limitingConeAngle markerHeight markerUnits markerWidth maskContentUnits maskUnits numOctaves pathLength
  patternContentUnits patternTransform patternUnits pointsAtX pointsAtY pointsAtZ preserveAlpha preserveAspectRatio
  primitiveUnits refX refY requiredExtensions requiredFeatures specularConstant specularExponent spreadMethod
  stdDeviation stitchTiles surfaceScale systemLanguage tableValues targetX targetY viewBox xChannelSelector
  yChannelSelector`
    .split(/\s+/)
    .map((name) => [name.toLowerCase(), name]),
);
const PLAIN_NAME = /^[a-z_][\w.-]*$/;

/** `byId` holds the elements of every SVG on the page, since one may draw what another defines. */
export function writeSvg(root: XmlElement, byId: ReadonlyMap<string, XmlElement>): string {
  const present = new Set(descendants(root));
  const borrowed: XmlElement[] = [];
  // The loop also meets the elements that it adds.
  for (const { attributes } of present) {
    for (const [, id = ''] of [...attributes.values()].join('\n').matchAll(/(?:^|url\(\s*["']?)#([^\s"'()]+)/gm)) {
      const target = byId.get(id);
      if (!target || present.has(target)) continue;
      borrowed.push(target);
      for (const element of descendants(target)) present.add(element);
    }
  }
  const defs = { ...root, name: 'defs', attributes: new Map<string, string>(), children: borrowed, text: '' };
  return writeXml(withXmlNames({ ...root, children: [...root.children, defs] }));
}

/** Leaves out what has a name that XML would refuse. Nothing that is drawn has one. */
function withXmlNames(element: XmlElement): XmlElement {
  const { name, attributes, children } = element;
  const kept = new Map<string, string>();
  for (const [key, value] of attributes) if (PLAIN_NAME.test(key)) kept.set(MIXED_CASE.get(key) ?? key, value);
  const link = attributes.get('href') ?? attributes.get('xlink:href');
  if (link !== undefined) kept.set('href', link);
  return {
    ...element,
    name: MIXED_CASE.get(name) ?? name,
    attributes: kept,
    children: children.filter((child) => PLAIN_NAME.test(child.name)).map(withXmlNames),
  };
}
