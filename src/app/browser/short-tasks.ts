const TASK_MS = 10;

/** Works through a long list, with pauses in which the page can respond. The first pause ends the caller's task. */
export async function inShortTasks<T>(items: Iterable<T>, visit: (item: T) => unknown): Promise<void> {
  let pauseAt = 0;
  for (const item of items) {
    if (performance.now() >= pauseAt) {
      await new Promise((resolve) => setTimeout(resolve));
      pauseAt = performance.now() + TASK_MS;
    }
    visit(item);
  }
}
