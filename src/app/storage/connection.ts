import { type DBSchema, type IDBPDatabase, openDB } from 'idb';

/** Gives a function that opens a database when it is first needed, and again after it was closed. */
export function connection<Schema extends DBSchema>(
  name: string,
  version: number,
  create: (database: IDBPDatabase<Schema>) => void,
): () => Promise<IDBPDatabase<Schema>> {
  let opening: Promise<IDBPDatabase<Schema>> | undefined;
  const forget = (): void => {
    opening = undefined;
  };
  return async () => {
    opening ??= openDB<Schema>(name, version, {
      upgrade: create,
      // A newer release in another tab waits to migrate the store.
      blocking(_from, _to, event) {
        (event.target as IDBDatabase).close();
        forget();
      },
      terminated: forget,
    });
    opening.catch(forget);
    return opening;
  };
}
