// Emit IMITATOR Files: writes MODEL.imi and MODEL.imiprop where the user chooses.

import * as path from "node:path";
import * as vscode from "vscode";

import type { Server } from "./server";

export async function emitImitator(server: Server, model: vscode.Uri): Promise<void> {
  const files = await server.imitatorFiles(model);
  const chosen = await vscode.window.showSaveDialog({
    title: "Emit IMITATOR Files",
    defaultUri:
      model.scheme === "untitled"
        ? undefined
        : model.with({ path: model.path.replace(/(\.rail)?$/, ".imi") }),
    filters: { "IMITATOR model": ["imi"] },
  });
  if (chosen === undefined) {
    return;
  }
  const stem = chosen.path.replace(/\.imi$/, "");
  const modelFile = chosen.with({ path: `${stem}.imi` });
  const propertyFile = chosen.with({ path: `${stem}.imiprop` });
  // The dialog has asked about the chosen file only.
  for (const file of [modelFile, propertyFile]) {
    if (file.path !== chosen.path && !(await mayWrite(file))) {
      return;
    }
  }
  await vscode.workspace.fs.writeFile(modelFile, Buffer.from(files.model));
  await vscode.workspace.fs.writeFile(propertyFile, Buffer.from(files.property));
  await vscode.window.showTextDocument(modelFile, {
    viewColumn: vscode.ViewColumn.Beside,
    preserveFocus: true,
  });
  // IMITATOR would take a name that begins with a dash for a flag.
  const name = path.posix.basename(stem).replace(/^-/, "./-");
  void vscode.window.showInformationMessage(`Written. Run: imitator ${name}.imi ${name}.imiprop`);
}

async function mayWrite(file: vscode.Uri): Promise<boolean> {
  try {
    await vscode.workspace.fs.stat(file);
  } catch {
    return true;
  }
  const question = `${path.posix.basename(file.path)} exists. Replace it?`;
  return (await vscode.window.showWarningMessage(question, { modal: true }, "Replace")) === "Replace";
}
