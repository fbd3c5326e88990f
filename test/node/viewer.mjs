// Starts the example's server for a test.
import { spawn } from "node:child_process";
import { once } from "node:events";

/**
 * @param {Record<string, string>} settings PG* variables
 * @returns {Promise<{ address: string, stop: () => void }>}
 */
export async function startViewer(settings = {}) {
  const server = spawn("node", ["examples/server.mjs"], {
    env: { ...process.env, ...settings, PORT: "0" },
  });
  let errors = "";
  server.stderr.on("data", (text) => (errors = (errors + text).slice(-2000)));
  const [output] = await Promise.race([once(server.stdout, "data"), once(server, "close")]);
  const [address] = /http:\S+/.exec(String(output)) ?? [];
  if (!address) throw new Error(errors);
  return { address, stop: () => server.kill() };
}
