import { TruesizeError } from '../base/errors.ts';

/** One request's share of the memory for files that have arrived and wait for a worker. */
export interface Lease {
  /** Counts bytes that are about to be kept. If it returns a promise, the caller must not read on until that resolves. */
  take(bytes: number): Promise<void> | undefined;
  /** Keeps another's bytes counted until this one is released too, for work that the two share. */
  share(other: Lease): void;
  /** Keeps the lease open for work that may outlast its request. Calling the returned function lets go of it. */
  hold(): () => void;
  /** Gives everything back, once all who share it have done so too. */
  release(): void;
}

export interface IntakeSettings {
  /** The memory that all leases share. One lease at a time may exceed it, by the size of its own files. */
  readonly sharedBytes: number;
  readonly mostWaiting: number;
}

interface Account {
  bytes: number;
  /** Milliseconds that it may still spend waiting. */
  patience: number;
  /** The leases that keep it open. */
  holders: number;
}

interface Waiter {
  readonly account: Account;
  readonly bytes: number;
  settle(refusal?: TruesizeError): void;
}

const busy = () =>
  new TruesizeError('queue_full', 'The service is busy: its memory for incoming images is in use.');

/**
 * Bounds the bytes of uploads and downloads. Bytes count as they arrive, not as they are announced, so a client that
 * announces much and sends little holds little. Half-read files could then fill the memory and wait for each other, so
 * one of them is always let through.
 */
export class Intake {
  readonly #settings: IntakeSettings;
  readonly #waiting = new Set<Waiter>();
  readonly #accounts = new WeakMap<Lease, Account>();
  #used = 0;
  #overdrawn?: Account;

  constructor(settings: IntakeSettings) {
    this.#settings = settings;
  }

  get used(): number {
    return this.#used;
  }

  /**
   * Gives a lease for a transfer with this time limit. It waits for memory for at most half of that, so that the sender
   * is not blamed for our delay.
   */
  lease(timeoutMs: number): Lease {
    const account = { bytes: 0, patience: timeoutMs / 2, holders: 1 };
    const held = new Set([account]);
    const letGo = (one: Account) => {
      if (--one.holders === 0) this.#release(one);
    };
    const lease: Lease = {
      take: (bytes) => (this.#admit(account, bytes) ? undefined : this.#wait(account, bytes)),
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

  #admit(account: Account, bytes: number): boolean {
    if (account.holders === 0) return false;
    const shared = this.#used - (this.#overdrawn?.bytes ?? 0);
    if (shared + bytes > this.#settings.sharedBytes && account !== this.#overdrawn) {
      if (this.#overdrawn) return false;
      this.#overdrawn = account;
    }
    account.bytes += bytes;
    this.#used += bytes;
    return true;
  }

  #wait(account: Account, bytes: number): Promise<void> {
    if (account.holders === 0 || this.#waiting.size >= this.#settings.mostWaiting)
      return Promise.reject(busy());
    const since = performance.now();
    return new Promise((resolve, reject) => {
      const settle = (refusal?: TruesizeError) => {
        clearTimeout(timer);
        this.#waiting.delete(waiter);
        account.patience -= performance.now() - since;
        if (refusal) reject(refusal);
        else resolve();
      };
      const timer = setTimeout(() => settle(busy()), Math.max(0, account.patience));
      const waiter = { account, bytes, settle };
      this.#waiting.add(waiter);
    });
  }

  #release(account: Account): void {
    this.#used -= account.bytes;
    account.bytes = 0;
    if (this.#overdrawn === account) this.#overdrawn = undefined;
    for (const waiter of this.#waiting) {
      if (waiter.account === account) waiter.settle(busy());
      else if (this.#admit(waiter.account, waiter.bytes)) waiter.settle();
    }
  }
}
