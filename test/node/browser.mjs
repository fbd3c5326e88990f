// Headless Chromium, with WebGL and no network but loopback. CHROMIUM names its program.
import { execFileSync } from "node:child_process";
import { chromium } from "playwright-core";

export const launchBrowser = () =>
  chromium.launch({
    executablePath:
      process.env.CHROMIUM ?? String(execFileSync("sh", ["-c", "command -v chromium"])).trim(),
    args: [
      "--enable-unsafe-swiftshader",
      "--disable-quic",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
