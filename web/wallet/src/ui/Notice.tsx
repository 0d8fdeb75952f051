import type { ReactNode } from "react";
import { explain } from "../words/errors.js";
import { Brand, Icon, type IconName } from "./Icon.js";

type NoticeProps = {
  tone: "warning" | "danger" | "cold";
  icon?: IconName;
  role?: "alert" | "status";
  children: ReactNode;
};

export function Notice({ tone, icon = "alert", role, children }: NoticeProps) {
  return (
    <div className={`notice ${tone}`} role={role}>
      <Icon name={icon} />
      <div>{children}</div>
    </div>
  );
}

/** Nothing, unless there is an error. */
export function Failure({ error, lead, retry }: { error: unknown; lead?: string; retry?: () => void }) {
  if (error === undefined) return null;
  return (
    <Notice tone="danger" role="alert">
      {explain(error)} {lead}
      {retry && (
        <button type="button" className="link" onClick={retry}>
          Try again
        </button>
      )}
    </Notice>
  );
}

export function Loading({ children }: { children: string }) {
  return (
    <p className="empty" role="status" aria-busy="true">
      {children}
    </p>
  );
}

/** The whole page, while there is nothing to show yet. */
export function Splash({ error, retry, children }: { error: unknown; retry: () => void; children?: ReactNode }) {
  return (
    <main className="splash">
      <Brand />
      {error === undefined ? <Loading>Connecting to the chain</Loading> : <Failure error={error} retry={retry} />}
      {error !== undefined && children}
    </main>
  );
}
