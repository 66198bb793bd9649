/* The one queue of a user's edits, which all pages and tabs share. It sends one batch at a time, in order, and
 * keeps each in the browser until the server has answered. What is refused is kept until its author deals with it.
 *
 * A batch is { id, url, place, operations, follows, ... }; inventory/grid/operations.py lists the operations. The
 * answer is { version, changed, saved, refused }, or { faults } if the whole batch is refused. The server applies
 * an id once and repeats its answer, so any tab may send any batch at any time. A batch never changes: it names
 * the earlier ones that it `follows`, so that it is in no conflict with them.
 *
 * Events: "change"; and "answer", with the detail { batch, answer }, which has no answer if another tab got it.
 */
import { csrfHeader } from "../csrf.js";
import { idOf } from "./cells.js";
import { Memory } from "./memory.js";

const RETRY_MS = 3000;
const PATIENCE_MS = 60000;
const MOST_FOLLOWED = 100;

export function randomHex(bytes) {
  const drawn = crypto.getRandomValues(new Uint8Array(bytes));
  return Array.from(drawn, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

export const isUndo = ({ op }) => op === "undo" || op === "redo";
const isOnOneCell = ({ op, spread }) => op === "set" && !spread;
/** Only the server knows which rows these reach. */
const reachesAnyRow = (operation) => isUndo(operation) || (operation.op === "set" && operation.keys);

/** A test of whether an earlier operation may have changed what one of these will. */
function overlapWith(operations) {
  if (operations.some(reachesAnyRow)) return () => true;
  const cells = new Set(operations.map(idOf));
  const rows = new Set(operations.map(({ row }) => row));
  const wholeRows = new Set(operations.filter((operation) => !isOnOneCell(operation)).map(({ row }) => row));
  return (earlier) =>
    reachesAnyRow(earlier) || cells.has(idOf(earlier)) || (isOnOneCell(earlier) ? wholeRows : rows).has(earlier.row);
}

class Saving extends EventTarget {
  /** "offline" or "signed-out" while batches cannot be delivered. */
  trouble = "";
  queue = [];
  /** The latest batches that have left the queue while this page was open. */
  delivered = [];
  /** Each is { key, url, place, batch, operation, message, ... }. */
  refusals = [];
  /** This page's batches, each with who waits for its answer. */
  #own = new Map();
  #sending = false;
  #awaitingSettled = [];

  /** `joined` tells apart the users of two installations that were served at one address. */
  constructor({ user, joined }) {
    super();
    const prefix = `edits/${user}-${joined}`;
    this.user = user;
    this.batches = new Memory(`${prefix}/queue`);
    this.refused = new Memory(`${prefix}/refused`);
    this.#adoptEarlierQueues();
    this.#read();
    window.addEventListener("storage", ({ key }) => (key === null || key.startsWith(prefix)) && this.#catchUp());
    window.addEventListener("pageshow", ({ persisted }) => persisted && this.#catchUp());
    window.addEventListener("online", () => this.send());
    window.addEventListener("focus", () => this.send());
    window.addEventListener("beforeunload", (event) => this.atRisk && event.preventDefault());
    this.send();
  }

  get atRisk() {
    return this.batches.atRisk || this.refused.atRisk;
  }

  /** Resolves to the server's answer, however long that takes. `replacing` are refusals that this deals with. */
  add(given, replacing = []) {
    this.#read();
    const overlaps = overlapWith(given.operations);
    const follows = [...this.delivered, ...this.queue].filter(({ operations }) => operations.some(overlaps));
    // Later than the last, even if the clock has been set back.
    const time = Math.max(Date.now(), parseInt(this.queue.at(-1)?.id ?? 0, 10) + 1);
    const batch = { ...given, id: `${time}-${randomHex(8)}`, follows: follows.slice(-MOST_FOLLOWED).map(({ id }) => id) };
    const answered = new Promise((resolve) => this.#own.set(batch.id, { batch, resolve }));
    this.batches.set(batch.id, batch);
    const retyped = new Set(batch.operations.filter(({ op }) => op === "set").map((one) => `${batch.url}|${idOf(one)}`));
    this.forget([...replacing, ...this.refusals.filter(({ key }) => retyped.has(key))]);
    this.send();
    return answered;
  }

  forget(refusals) {
    for (const { key } of refusals) this.refused.remove(key);
    this.#read();
  }

  /** Send refused operations again. Those that were in conflict now replace the value that their author was shown. */
  retry(refusals, options = {}) {
    for (const batch of new Set(refusals.map((refusal) => refusal.batch))) {
      const together = refusals.filter((refusal) => refusal.batch === batch);
      const { url, place, decimal, pasted } = together[0];
      const operations = together.map(({ operation }) => operation);
      const evidence = pasted ? operations.map(({ text }) => text) : undefined;
      this.add({ url, place, operations, decimal, evidence, ...options }, together);
    }
  }

  /** Resolves to true once all is answered, or to false as soon as it cannot be delivered. */
  settled() {
    if (!this.queue.length || this.trouble) return Promise.resolve(!this.queue.length);
    const done = new Promise((resolve) => this.#awaitingSettled.push(resolve));
    this.send();
    return done;
  }

  async send() {
    if (this.#sending) return;
    this.#sending = true;
    clearTimeout(this.timer);
    while (this.queue.length) {
      const batch = this.queue[0];
      const answer = await this.#post(batch);
      this.trouble = answer.trouble ?? "";
      if (this.trouble) break;
      this.#answered(batch, answer);
    }
    this.#sending = false;
    this.#read();
    if (this.queue.length) this.timer = setTimeout(() => this.send(), RETRY_MS);
    for (const resolve of this.#awaitingSettled.splice(0)) resolve(!this.queue.length);
  }

  /** Another tab has changed the queue. What it added is left to it for a moment. */
  #catchUp() {
    clearTimeout(this.catchingUp);
    this.catchingUp = setTimeout(() => {
      this.#read();
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.send(), this.#own.size ? 0 : RETRY_MS);
    });
  }

  #read() {
    const batches = new Map([...this.batches.all(), ...[...this.#own].map(([id, { batch }]) => [id, batch])]);
    const gone = this.queue.filter(({ id }) => !batches.has(id));
    this.queue = [...batches.keys()].sort().map((id) => batches.get(id));
    const refusals = this.refused.all().map(([, refusal]) => refusal);
    this.refusals = refusals.sort((a, b) => a.batch.localeCompare(b.batch) || a.position - b.position);
    if (!this.queue.length) this.trouble = "";
    for (const batch of gone) this.#announce(batch);
    this.dispatchEvent(new Event("change"));
  }

  #announce(batch, answer) {
    this.delivered = [...this.delivered.filter(({ id }) => id !== batch.id), batch].slice(-MOST_FOLLOWED);
    this.dispatchEvent(new CustomEvent("answer", { detail: { batch, answer } }));
  }

  /** Refusals are stored before the batch is dropped, and only by the first tab that gets the answer. */
  #answered(batch, answer) {
    const own = this.#own.get(batch.id);
    if (this.batches.has(batch.id)) {
      for (const saved of answer.saved ?? []) this.refused.remove(`${batch.url}|${idOf(saved)}`);
      for (const refusal of refusalsOf(batch, answer)) this.refused.set(refusal.key, refusal);
      this.batches.remove(batch.id);
    }
    this.#own.delete(batch.id);
    this.queue = this.queue.filter(({ id }) => id !== batch.id);
    this.#announce(batch, answer);
    this.#read();
    own?.resolve({ ...answer, batch: batch.id });
  }

  async #post({ id, url, operations, follows, decimal, evidence }) {
    try {
      const response = await fetch(url, {
        method: "POST",
        headers: { "Content-Type": "application/json", "X-Edits-Of": this.user, ...csrfHeader() },
        body: JSON.stringify({ id, operations, follows, decimal, evidence }),
        redirect: "manual",
        signal: AbortSignal.timeout(PATIENCE_MS),
      });
      if (response.status > 500 || [408, 429].includes(response.status)) return { trouble: "offline" };
      const answer = response.headers.get("Content-Type")?.includes("json") ? await response.json() : {};
      if (answer.saved || answer.faults?.length || answer.trouble) return answer;
      if (response.type === "opaqueredirect" || [401, 403].includes(response.status)) return { trouble: "signed-out" };
      if (response.ok) return { trouble: "offline" }; // a hotel's or an office's gateway has answered
      if (response.status === 404) return { faults: [{ message: gettext("This submission has been deleted, or you may no longer see it.") }] };
      return { faults: [{ message: interpolate(gettext("The server could not save this (error %s)."), [response.status]) }] };
    } catch {
      return { trouble: "offline" };
    }
  }

  /** Release 0.1.0 kept a queue for each worksheet. */
  #adoptEarlierQueues() {
    const earlier = new Memory(`grid/${this.user}`);
    let follows = [];
    for (const [name, batch] of earlier.all()) {
      const url = `/${name.slice(0, -`/${batch.id}`.length)}`;
      const address = url.replace(/save\/$/, "");
      this.batches.set(batch.id, { ...batch, url, follows, place: { title: address, address } });
      if (!this.batches.atRisk) earlier.remove(name);
      follows = [...follows, batch.id].slice(-MOST_FOLLOWED);
    }
  }
}

/** What of a batch was not stored, each with the operation that would try it again. */
function refusalsOf(batch, answer) {
  const { url, place, decimal, operations } = batch;
  const common = { url, place, batch: batch.id, version: answer.version, changed: answer.changed };
  const keyOf = (operation, position) => `${url}|${operation.op === "set" ? idOf(operation) : `${batch.id}|${position}`}`;
  if (answer.faults || answer.left?.length) {
    const message = answer.faults?.map((fault) => fault.message).join(" ") ?? answer.left.slice(0, 5).join(" ");
    const whole = { ...common, message, decimal, pasted: Boolean(batch.evidence), whole: true, rowGone: answer.faults?.[0].code === "row-deleted" };
    return operations.map((operation, position) => ({ ...whole, key: keyOf(operation, position), operation, position }));
  }
  const asked = new Map(operations.map((operation) => [idOf(operation), operation]));
  return answer.refused.map(({ message, ambiguous, theirs, part, uid, ...cell }, position) => {
    const { row, column, text, label } = cell;
    const conflict = theirs !== undefined;
    const operation = part
      ? { op: "change", row, label, [part]: { [column]: text }, seen: { [column]: theirs } }
      : { ...asked.get(idOf(cell)), ...cell, row: uid ?? row, ...(conflict && { was: theirs, unseen: false }) };
    return { ...common, key: `${url}|${idOf({ ...cell, row: uid ?? row })}`, operation, position, message, ambiguous, conflict };
  });
}

export const saving = new Saving(document.getElementById("waiting-edits").dataset);

/** How the list of waiting edits names this page, and leads back to it. */
export const thisPlace = () => ({ title: document.title.replace(/ · Landledger$/, ""), address: location.pathname + location.search });
