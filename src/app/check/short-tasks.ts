const TASK_MS = 15;

/** Works through a long list, with pauses in which the page can respond. */
export async function inShortTasks<T>(items: Iterable<T>, visit: (item: T) => unknown): Promise<void> {
  let started = performance.now();
  for (const item of items) {
    visit(item);
    if (performance.now() - started < TASK_MS) continue;
    await new Promise((resolve) => setTimeout(resolve));
    started = performance.now();
  }
}
