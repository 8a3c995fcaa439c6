import { TruesizeError } from '../base/errors.ts';
import { type Content, retainAll, type SharedFile } from '../base/stored-file.ts';
import { Disk } from './disk.ts';

/** One request's share of the memory and the disk for files that wait for a worker. */
export interface Lease {
  /** Counts bytes that are about to be kept in memory. If it returns a promise, the caller must not read on until that resolves. */
  take(bytes: number): Promise<void> | undefined;
  giveBack(bytes: number): void;
  /** Whether memory is free for these bytes, with nobody having to wait. */
  hasRoom(bytes: number): boolean;
  /** The time that `take` has made it wait so far. */
  waitedMs(): number;
  /** Gives a file that lasts as long as the lease, or undefined if the disk has no room for these bytes. */
  openFile(expectedBytes: number): SharedFile | undefined;
  /** Like `take`, it may return a promise. It fails if the disk is full. */
  append(file: SharedFile, bytes: Uint8Array): Promise<void> | undefined;
  /** Makes a temporary file last as long as the lease. */
  keep(content: Content): void;
  /**
   * Says that a transfer is under way, until the returned function is called. `cut` is called if it stalls while others
   * wait for its memory, or if the lease ends.
   */
  track(cut: (error: TruesizeError) => void): () => void;
  /** Keeps another's bytes counted until this one is released too, for work that the two share. */
  share(other: Lease): void;
  /** Keeps the lease open for work that may outlast its request. Calling the returned function lets go of it. */
  hold(): () => void;
  /** Gives everything back, once all who share it have done so too. */
  release(): void;
}

export interface IntakeSettings {
  /** The memory that all leases share. */
  readonly sharedBytes: number;
  /** Further memory, in which files arrive one at a time. A lease that is alone there may exceed it. Default: none. */
  readonly overdraftBytes?: number;
  /** Default: none. */
  readonly diskBytes?: number;
  readonly mostWaiting: number;
}

interface Account {
  bytes: number;
  diskBytes: number;
  /** The leases that keep it open. */
  holders: number;
  readonly patienceMs: number;
  waitedMs: number;
  /** Its bytes when stalls were last looked for. Absent if it has waited since then, or is new. */
  checkedBytes?: number;
  readonly transfers: Set<(error: TruesizeError) => void>;
  readonly files: (() => void)[];
}

interface Waiter {
  readonly account: Account;
  readonly bytes: number;
  readonly since: number;
  settle(refusal?: TruesizeError): void;
}

/** A transfer has stalled if it grows by less than this share in this time. One that holds next to nothing is let be. */
const STALL_MS = 500;
const LEAST_GROWTH = 1 / 64;
const HARMLESS_BYTES = 4096;

const busy = () =>
  new TruesizeError('queue_full', 'The service is busy: its memory for incoming images is in use.');

/** A transfer was ended so that others could have its memory. */
export class Stalled extends TruesizeError {
  constructor() {
    super('queue_full', 'The service is busy, and the image was arriving too slowly to keep its place.');
  }
}

/** Gives what `transfer` does, unless that stalls while others wait for the lease's memory. */
export const unlessStalled = <T>(lease: Lease | undefined, transfer: Promise<T>): Promise<T> =>
  new Promise((resolve, reject) => {
    const untrack = lease?.track(reject);
    transfer.finally(untrack).then(resolve, reject);
  });

/**
 * Bounds the bytes of uploads and downloads. They count as they arrive, not as they are announced, so a client that
 * announces much and sends little holds little. Nobody waits for the disk: what has no room there goes to memory.
 * Half-read files could fill the memory and wait for each other, so one of them is always let through.
 */
export class Intake {
  readonly disk: Disk;
  readonly #settings: IntakeSettings;
  readonly #waiting = new Set<Waiter>();
  readonly #accounts = new WeakMap<Lease, Account>();
  readonly #arriving = new Set<Account>();
  /** Those whose bytes do not count as shared, in the order in which they were let through. */
  #overdrawn: Account[] = [];
  #used = 0;
  #stallTimer?: NodeJS.Timeout;

  constructor(settings: IntakeSettings) {
    this.#settings = settings;
    this.disk = new Disk(settings.diskBytes ?? 0);
  }

  get used(): number {
    return this.#used;
  }

  /** Gives a lease that waits for memory for at most this long in all. */
  lease(patienceMs: number): Lease {
    const account: Account = {
      bytes: 0,
      diskBytes: 0,
      holders: 1,
      patienceMs,
      waitedMs: 0,
      transfers: new Set(),
      files: [],
    };
    const held = new Set([account]);
    const letGo = (one: Account) => {
      if (--one.holders === 0) this.#release(one);
    };
    const lease: Lease = {
      take: (bytes) => (this.#admit(account, bytes) ? undefined : this.#wait(account, bytes)),
      giveBack: (bytes) => this.#count(account, -Math.min(bytes, account.bytes)),
      hasRoom: (bytes) => this.#used + bytes <= this.#settings.sharedBytes,
      waitedMs: () => {
        const waiter = [...this.#waiting].find((other) => other.account === account);
        return account.waitedMs + (waiter ? performance.now() - waiter.since : 0);
      },
      openFile: (expectedBytes) => {
        const file = account.holders > 0 ? this.disk.open(expectedBytes) : undefined;
        if (file) lease.keep(file);
        return file;
      },
      append: (file, bytes) => {
        if (account.holders === 0 || !this.disk.take(bytes.length)) throw busy();
        account.diskBytes += bytes.length;
        return this.disk.append(file, bytes);
      },
      keep: (content) => {
        if (account.holders > 0) account.files.push(retainAll([content]));
      },
      track: (cut) => this.#track(account, cut),
      share: (other) => {
        const shared = this.#accounts.get(other);
        if (!shared?.holders || held.size === 0 || held.has(shared)) return;
        shared.holders++;
        held.add(shared);
      },
      hold: () => {
        if (account.holders === 0) return () => {};
        account.holders++;
        return () => letGo(account);
      },
      release: () => {
        held.forEach(letGo);
        held.clear();
      },
    };
    this.#accounts.set(lease, account);
    return lease;
  }

  #track(account: Account, cut: (error: TruesizeError) => void): () => void {
    account.transfers.add(cut);
    this.#arriving.add(account);
    return () => {
      account.transfers.delete(cut);
      if (account.transfers.size > 0) return;
      account.checkedBytes = undefined;
      this.#arriving.delete(account);
      this.#serve();
    };
  }

  #count(account: Account, bytes: number): void {
    account.bytes += bytes;
    this.#used += bytes;
  }

  #admit(account: Account, bytes: number): boolean {
    const { sharedBytes, overdraftBytes = 0 } = this.#settings;
    if (account.holders === 0) return false;
    const overdraft = this.#overdrawn.reduce((sum, other) => sum + other.bytes, 0);
    const place = this.#overdrawn.indexOf(account);
    if (place > 0 && overdraft + bytes > overdraftBytes) return false;
    if (place < 0 && this.#used - overdraft + bytes > sharedBytes) {
      const isTaken = this.#overdrawn.some((other) => this.#arriving.has(other));
      const isFull = this.#overdrawn.length > 0 && overdraft + account.bytes + bytes > overdraftBytes;
      if (isTaken || isFull) return false;
      this.#overdrawn.push(account);
    }
    this.#count(account, bytes);
    return true;
  }

  #wait(account: Account, bytes: number): Promise<void> {
    if (account.holders === 0 || this.#waiting.size >= this.#settings.mostWaiting)
      return Promise.reject(busy());
    this.#stallTimer ??= setInterval(() => this.#cutStalled(), STALL_MS).unref();
    return new Promise((resolve, reject) => {
      const settle = (refusal?: TruesizeError) => {
        clearTimeout(timer);
        this.#waiting.delete(waiter);
        account.waitedMs += performance.now() - waiter.since;
        account.checkedBytes = undefined;
        if (refusal) reject(refusal);
        else resolve();
      };
      const timer = setTimeout(() => settle(busy()), Math.max(0, account.patienceMs - account.waitedMs));
      const waiter = { account, bytes, since: performance.now(), settle };
      this.#waiting.add(waiter);
    });
  }

  /** Runs for as long as anybody waits. A transfer that is itself waiting has not stalled. */
  #cutStalled(): void {
    const waiting = new Set([...this.#waiting].map(({ account }) => account));
    for (const account of this.#arriving) {
      const { bytes, checkedBytes } = account;
      const isWatched = waiting.size > 0 && !waiting.has(account);
      account.checkedBytes = isWatched ? bytes : undefined;
      const isHarmless = bytes <= HARMLESS_BYTES && !this.#overdrawn.includes(account);
      if (isWatched && !isHarmless && bytes - (checkedBytes ?? -Infinity) < LEAST_GROWTH * bytes)
        for (const cut of account.transfers) cut(new Stalled());
    }
    if (waiting.size > 0) return;
    clearInterval(this.#stallTimer);
    this.#stallTimer = undefined;
  }

  #serve(): void {
    for (const waiter of this.#waiting) {
      if (waiter.account.holders === 0) waiter.settle(busy());
      else if (this.#admit(waiter.account, waiter.bytes)) waiter.settle();
    }
  }

  #release(account: Account): void {
    this.#count(account, -account.bytes);
    this.disk.used -= account.diskBytes;
    this.#overdrawn = this.#overdrawn.filter((other) => other !== account);
    this.#arriving.delete(account);
    for (const cut of account.transfers) cut(busy());
    for (const release of account.files) release();
    this.#serve();
  }
}
