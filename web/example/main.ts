// The form around `pay`. Relays and authenticators write some of these words, so they are only ever set as text.

import type { AuthenticatorProgress } from "@stile/sdk";
import { BaseError, isAddress } from "viem";
import { pay, type Shop } from "./pay.js";

const form = document.querySelector("form") as HTMLFormElement;
const button = document.querySelector("button") as HTMLButtonElement;
const log = document.querySelector("ol") as HTMLOListElement;

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  log.replaceChildren();
  button.disabled = true;
  try {
    const address = String(new FormData(form).get("address")).trim();
    if (!isAddress(address)) throw new Error("That is not an address. Copy it from your wallet.");
    const shop: Shop = await (await fetch("config.json")).json();
    say("Looking for your wallet…");
    say(`Paid, in transaction ${await pay(shop, address, report)}`, "paid");
  } catch (error) {
    say(`Not paid. ${error instanceof BaseError ? error.shortMessage : (error as Error).message}`, "failed");
  } finally {
    button.disabled = false;
  }
});

function report({ state }: AuthenticatorProgress) {
  if (state === "sent") say("Asked. Approve the request in your wallet.");
  if (state === "answered") say("Your wallet has answered.");
}

function say(textContent: string, className = "") {
  log.append(Object.assign(document.createElement("li"), { textContent, className }));
}
