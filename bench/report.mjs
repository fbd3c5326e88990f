// Tables go to standard output as Markdown, ready for the manual. The rest goes to standard error.
import { median } from "./measure.mjs";

export const progress = (/** @type {string} */ text) => console.error(`  ${text}`);

export const rounded = (/** @type {number} */ n) =>
  n < 99.95 ? n.toPrecision(3) : Math.round(n).toLocaleString("en");
export const ms = (/** @type {number[]} */ rounds) => rounded(median(rounds));
export const times = (/** @type {number} */ ratio) =>
  `${ratio < 9.95 ? ratio.toFixed(ratio < 2 ? 2 : 1) : Math.round(ratio)}×`;

/**
 * @param {string[]} head
 * @param {string[][]} rows
 */
export function printTable(head, rows) {
  if (rows.length === 0) return;
  const lines = [head, head.map((_, i) => (i === 0 ? "---" : "--:")), ...rows];
  console.log(`\n${lines.map((row) => `| ${row.join(" | ")} |`).join("\n")}\n`);
}

/**
 * Tells a developer how a ratio stands against what we want of it.
 * @param {string} what
 * @param {number} ratio
 * @param {{ atLeast?: number, atMost?: number, aim?: number }} target
 */
export function judge(what, ratio, { atLeast, atMost, aim }) {
  /** @type {(words: string, limit: number | undefined, sign: number) => string[]} */
  const verdict = (words, limit, sign) =>
    limit ? [`${words} ${limit}× ${sign * (ratio - limit) >= 0 ? "met" : "MISSED"}`] : [];
  const verdicts = [
    ...verdict("at least", atLeast, 1),
    ...verdict("aim", aim, 1),
    ...verdict("at most", atMost, -1),
  ];
  progress(`  ${[`${what}: ${times(ratio)}`, ...verdicts].join("; ")}`);
}
