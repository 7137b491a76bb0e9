/**
 * Makes the signals that end a process wait until the synchronous work under way is done, and then for `cleanUp`.
 * The process still ends by that signal, and a second one ends it at once.
 */
export function deferSignals(cleanUp: () => Promise<void> = () => Promise.resolve()): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(signal, () => void cleanUp().finally(() => process.kill(process.pid, signal)));
  }
}
