// Scripts that make a current browser behave as the oldest or most limited ones do.
import { createRequire } from 'node:module';

const OLDEST = { safari_ios: 16.4, chrome: 110, firefox: 115 };

interface Support {
  version_added: string | false;
  version_removed?: string;
  flags?: unknown;
}
type Feature = { __compat?: { support: Record<string, Support | Support[]> } } & Record<string, unknown>;

/** Deletes each standard class and member that one of the oldest browsers lacks, by MDN's compatibility data. */
export function withoutNewerFeatures() {
  const { api, javascript } = createRequire(import.meta.url)('@mdn/browser-compat-data');
  const isNewer = ({ __compat }: Feature) =>
    Object.entries(OLDEST).some(
      ([browser, oldest]) =>
        __compat &&
        ![__compat.support[browser]]
          .flat()
          .some((each) => !each.flags && parseFloat(String(each.version_added).replace('≤', '')) <= oldest),
    );
  const newer = Object.entries<Feature>({ ...api, ...javascript.builtins }).flatMap(([owner, feature]) => {
    const members = Object.keys(feature).filter((name) => name !== '__compat' && isNewer(feature[name] as Feature));
    return [...(isNewer(feature) ? [[owner]] : []), ...members.map((name) => [owner, name])];
  });
  return `(${remove})(${JSON.stringify(newer.reverse())})`;
}

function remove(features: string[][]) {
  for (const [owner, member] of features) {
    const holder = owner === 'TypedArray' ? Object.getPrototypeOf(Int8Array) : Reflect.get(globalThis, owner);
    const name = member?.replace(/_static$/, '');
    const key = name?.startsWith('@@') ? Reflect.get(Symbol, name.slice(2)) : name;
    const targets = !key || owner === 'Window' ? [globalThis] : [holder, holder?.prototype];
    for (const target of targets) if (target) Reflect.deleteProperty(target, key ?? owner);
  }
}

/** Past 4096² pixels, iOS gives a context that draws nothing and reads as transparent. */
export const IOS_CANVAS_CAP = `
  for (const name of ['drawImage', 'putImageData', 'fill', 'fillRect', 'stroke']) {
    const { prototype } = OffscreenCanvasRenderingContext2D;
    const draw = prototype[name];
    prototype[name] = function (...values) {
      if (this.canvas.width * this.canvas.height <= 4096 ** 2) draw.apply(this, values);
    };
  }`;
