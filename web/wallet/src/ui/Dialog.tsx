import { type ReactNode, useId, useLayoutEffect, useRef } from "react";

type Props = { title: string; className?: string; isBusy: boolean; close(): void; children: ReactNode };

/** Modal for as long as it is drawn. Escape calls `close`, unless it is busy. */
export function Dialog({ title, className, isBusy, close, children }: Props) {
  const ref = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useLayoutEffect(() => {
    const dialog = ref.current;
    dialog?.showModal();
    // Closing it before it is removed gives the focus back.
    return () => dialog?.close();
  }, []);
  return (
    <dialog
      ref={ref}
      className={className}
      aria-labelledby={titleId}
      closedby={isBusy ? "none" : "closerequest"}
      onClose={({ currentTarget }) => {
        if (currentTarget.open) return;
        // Browsers without `closedby` let a second Escape through.
        if (isBusy) currentTarget.showModal();
        else close();
      }}
      onCancel={(event) => isBusy && event.preventDefault()}
    >
      <h2 id={titleId} tabIndex={-1}>
        {title}
      </h2>
      {children}
    </dialog>
  );
}
