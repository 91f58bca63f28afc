// Keys and values in the browser's IndexedDB, or in memory where the browser allows none.

export interface Table {
  get<T>(key: string): Promise<T | undefined>;
  put(key: string, value: unknown): void;
  remove(key: string): void;
  keys(prefix: string): Promise<string[]>;
}

export interface Database {
  /** Whether it outlasts the page. */
  isLasting: boolean;
  /** Runs `work` as one transaction, and ends once that is stored. `work` may await nothing but the table. */
  transact<T>(mode: IDBTransactionMode, work: (table: Table) => Promise<T>): Promise<T>;
}

const TABLE = "entries";

function settled<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

function connect(name: string): Promise<IDBDatabase> {
  const request = indexedDB.open(name, 1);
  request.onupgradeneeded = () => request.result.createObjectStore(TABLE);
  return settled(request);
}

async function transact<T>(
  database: IDBDatabase,
  mode: IDBTransactionMode,
  work: (table: Table) => Promise<T>,
): Promise<T> {
  const transaction = database.transaction(TABLE, mode);
  const store = transaction.objectStore(TABLE);
  const stored = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  const done = work({
    get: (key) => settled(store.get(key)),
    put: (key, value) => void store.put(value, key),
    remove: (key) => void store.delete(key),
    keys: async (prefix) =>
      (await settled(store.getAllKeys(IDBKeyRange.lowerBound(prefix))))
        .map(String)
        .filter((key) => key.startsWith(prefix)),
  });
  return (await Promise.all([done, stored]))[0];
}

/** How browsers say that they have closed the connection, as Safari does in a background tab. */
const CLOSED = ["InvalidStateError", "UnknownError", "AbortError"];

async function lasting(name: string): Promise<Database> {
  let database = await connect(name);
  return {
    isLasting: true,
    async transact(mode, work) {
      try {
        return await transact(database, mode, work);
      } catch (error) {
        if (!(error instanceof DOMException && CLOSED.includes(error.name))) throw error;
        // A transaction that failed has stored nothing, so it can run again.
        database = await connect(name);
        return transact(database, mode, work);
      }
    },
  };
}

function inMemory(): Database {
  const entries = new Map<string, unknown>();
  const table: Table = {
    get: async <T>(key: string) => entries.get(key) as T | undefined,
    put: (key, value) => void entries.set(key, value),
    remove: (key) => void entries.delete(key),
    keys: async (prefix) => [...entries.keys()].filter((key) => key.startsWith(prefix)).sort(),
  };
  return { isLasting: false, transact: (_, work) => work(table) };
}

export function openDatabase(name: string): Promise<Database> {
  return lasting(name).catch(inMemory);
}
