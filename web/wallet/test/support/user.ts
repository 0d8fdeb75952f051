import type { Page } from "playwright-core";

/** What a person does on the page. Everything is found as a screen reader would find it. */
export function userOf(page: Page) {
  const dialog = page.getByRole("dialog");
  const button = (name: string) => page.getByRole("button", { name, exact: true });
  /** Waits for the review to close. Fails with the page's own words if it shows an error instead. */
  const finish = async () => {
    const failure = "dialog:not(.prompt) [role=alert]";
    await page.waitForFunction((it) => !document.querySelector("dialog") || document.querySelector(it), failure);
    const [words] = await page.locator(failure).allTextContents();
    if (words) throw new Error(words);
  };
  return {
    finish,
    dialog,
    button,
    press: (name: string) => button(name).click(),
    see: (text: string | RegExp) => page.getByText(text).first().waitFor(),
    choose: (field: string, label: string) => page.getByLabel(field).selectOption({ label }),
    async follow(...links: string[]) {
      for (const name of links) await page.getByRole("link", { name, exact: true }).click();
    },
    async fill(fields: Record<string, string>) {
      for (const [label, value] of Object.entries(fields)) await page.getByLabel(label, { exact: true }).fill(value);
    },
    /** The review's sentences, once it can be approved. */
    async terms() {
      await button("Approve").click({ trial: true });
      return dialog.getByRole("listitem").allTextContents();
    },
    async approve() {
      await button("Approve").click();
      await finish();
    },
  };
}
