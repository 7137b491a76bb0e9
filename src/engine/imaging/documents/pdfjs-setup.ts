// What must be in place before pdf.js is loaded. It asks for Node 22, and these two are all that it misses in Node 20.
function provide(target: object, name: string, value: unknown): void {
  if (!(name in target)) Object.defineProperty(target, name, { value, configurable: true, writable: true });
}

provide(Promise, 'withResolvers', () => {
  const settlers = {};
  const promise = new Promise((resolve, reject) => Object.assign(settlers, { resolve, reject }));
  return { promise, ...settlers };
});

provide(ArrayBuffer.prototype, 'transferToFixedLength', function (this: ArrayBuffer, length = this.byteLength) {
  const copy = new Uint8Array(length);
  copy.set(new Uint8Array(this, 0, Math.min(length, this.byteLength)));
  return copy.buffer;
});

// Loaded in a worker, pdf.js takes that worker for its own: it listens to its messages and posts `ready` to the page.
// It does neither where it finds no `postMessage`. The modules load in one go, so nothing else sees the gap.
const postMessage: unknown = Reflect.get(globalThis, 'postMessage');
if (postMessage) Reflect.set(globalThis, 'postMessage', undefined);

export function restorePostMessage(): void {
  if (postMessage) Reflect.set(globalThis, 'postMessage', postMessage);
}
