import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium, type Page } from "playwright-core";
import { expect } from "vitest";

const PATIENCE = 120_000;
const SIZES = { phone: { width: 360, height: 740 }, desktop: { width: 1040, height: 720 } };

export function launchBrowser() {
  return chromium.launch({
    executablePath: findChromium(),
    args: ["--disable-gpu", "--disable-quic"],
    timeout: PATIENCE,
  });
}

export async function openPage(browser: Browser) {
  const context = await browser.newContext({
    viewport: SIZES.desktop,
    locale: "en-GB",
    timezoneId: "UTC",
    reducedMotion: "reduce",
  });
  context.setDefaultTimeout(PATIENCE);
  return context.newPage();
}

/** Checks that the screen fits both widths. With STILE_SCREENSHOTS, it also saves pictures in that folder. */
export async function inspect(page: Page, name: string) {
  const folder = process.env.STILE_SCREENSHOTS;
  for (const [size, viewport] of Object.entries(SIZES)) {
    await page.setViewportSize(viewport);
    const overflowing = await page.evaluate(() =>
      [...document.querySelectorAll("html, dialog, .card")]
        .filter((box) => box.scrollWidth > box.clientWidth)
        .map((box) => box.textContent),
    );
    expect(overflowing, `${name} at ${size} width`).toEqual([]);
    if (folder) await page.screenshot({ path: join(folder, `${name}-${size}.png`) });
  }
}

function findChromium(): string {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  const candidates = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((it) => join(it, name)),
  );
  const path = process.env.CHROMIUM_BIN ?? candidates.find((it) => existsSync(it));
  if (!path) throw new Error("Chromium is missing: run scripts/setup, or set CHROMIUM_BIN.");
  return path;
}
