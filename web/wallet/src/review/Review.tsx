import { Dialog } from "../ui/Dialog.js";
import { useTask } from "../ui/hooks.js";
import { Failure, Notice } from "../ui/Notice.js";
import { useWallet } from "../wallet.js";
import type { Intent } from "./intent.js";
import { MessageTerms } from "./MessageTerms.js";
import { OperationTerms } from "./OperationTerms.js";
import { RequestTerms } from "./RequestTerms.js";

/** Signs and sends, and says which of the two it is at. */
export type Submit = (report: (step: string) => void) => Promise<void>;

/** Draws the terms above the review's buttons. Without `submit`, there is nothing to approve yet. */
export type Frame = (terms: React.ReactNode, submit: Submit | undefined) => React.ReactNode;

export function Review({ intent, close }: { intent: Intent; close(): void }) {
  const { refresh } = useWallet();
  const task = useTask();

  const conclude = (submit: Submit) =>
    task.run(async () => {
      await submit(task.report);
      // An answer to an app changes nothing on chain yet.
      if (!("request" in intent)) await refresh();
      close();
      if (intent.next) location.hash = intent.next;
    });
  const frame: Frame = (terms, submit) => (
    <>
      <fieldset disabled={task.isBusy}>{terms}</fieldset>
      {intent.caution && <Notice tone="warning">{intent.caution}</Notice>}
      <Failure error={task.error} />
      <footer className="buttons">
        <button type="button" disabled={task.isBusy} onClick={close}>
          {"request" in intent ? "Close" : "Cancel"}
        </button>
        {"request" in intent && (
          <button
            type="button"
            className="danger"
            disabled={task.isBusy}
            onClick={() => conclude(() => intent.request.decline())}
          >
            Decline
          </button>
        )}
        <button
          type="button"
          className="primary"
          disabled={!submit}
          aria-busy={task.isBusy}
          onClick={() => submit && conclude(submit)}
        >
          <span aria-live="polite">{task.step ?? "Approve"}</span>
        </button>
      </footer>
    </>
  );
  return (
    <Dialog title={intent.title} isBusy={task.isBusy} close={close}>
      {"calls" in intent && <OperationTerms intent={intent} frame={frame} />}
      {"sign" in intent && <MessageTerms intent={intent} frame={frame} />}
      {"request" in intent && <RequestTerms intent={intent} frame={frame} />}
    </Dialog>
  );
}
