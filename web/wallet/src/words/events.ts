import type { stileAccountAbi } from "@stile/sdk";
import type { GetContractEventsReturnType } from "viem";
import type { IconName } from "../ui/Icon.js";
import { roleName } from "./keys.js";

type AccountLog = GetContractEventsReturnType<typeof stileAccountAbi, undefined, true>[number];

/** `undefined` for the account's bookkeeping. */
export function describeEvent({ eventName, args }: AccountLog): { icon: IconName; title: string } | undefined {
  switch (eventName) {
    case "Initialized":
      return { icon: "home", title: "Account created on chain" };
    case "FactorAdded":
      return args.id === 0 ? undefined : { icon: "keys", title: `Added a ${roleName(args.role)}` };
    case "FactorRemoved":
      return { icon: "keys", title: "Removed a key" };
    case "HookInstalled":
      return { icon: "keys", title: "Installed a hook" };
    case "HookUninstalled":
      return { icon: "keys", title: "Removed a hook" };
    case "SessionGranted":
      return { icon: "sessions", title: `Granted session ${args.id}` };
    case "SessionRevoked":
      return { icon: "sessions", title: `Revoked session ${args.id}` };
    case "RecoveryDelaysSet":
      return { icon: "recovery", title: `Recovery is ${Object.values(args.delays).some(Boolean) ? "on" : "off"}` };
    case "RecoveryProposed":
      return { icon: "alert", title: "A recovery was started" };
    case "RecoveryCancelled":
      return { icon: "recovery", title: "The recovery was cancelled" };
    case "RecoveryFinished":
      return { icon: "recovery", title: "The recovery was finished" };
    case "Frozen":
      return { icon: "freeze", title: "Account frozen" };
    case "Unfrozen":
      return { icon: "freeze", title: "Account unfrozen" };
    case "AuthenticationInfoSet":
      return { icon: "apps", title: args.info.length > 0 ? "Set where apps can ask" : "Apps can no longer ask" };
    case "BatchRelayed":
      return { icon: "send", title: "A signed batch of calls was relayed" };
    case "OperationStopped":
      return { icon: "alert", title: "An operation was stopped before its calls" };
    case "UpgradeScheduled":
      return { icon: "alert", title: "An upgrade was scheduled" };
    case "Upgraded":
      return { icon: "alert", title: "The account's code was set" };
    default:
      return undefined;
  }
}
