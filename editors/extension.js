// @ts-check
"use strict";

const path = require("path");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @returns {string} */
function program() {
  return vscode.workspace.getConfiguration("ips").get("path") || "ips";
}

async function startServer() {
  await stopServer();
  client = new LanguageClient(
    "ips",
    "ips",
    { command: program(), args: ["lsp"] },
    {
      documentSelector: [
        { language: "ips", scheme: "file" },
        { language: "ips", scheme: "untitled" },
      ],
    },
  );
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(`${program()} did not start. Install ips, or give its path in the setting ips.path.`);
  }
}

async function stopServer() {
  if (client?.isRunning()) {
    await client.stop();
  }
}

async function runScript() {
  const document = vscode.window.activeTextEditor?.document;
  if (document?.languageId !== "ips" || document.uri.scheme !== "file") {
    vscode.window.showErrorMessage("Open an .ips script, and save it as a file, to run it.");
    return;
  }

  if (document.isDirty && !(await document.save())) {
    return;
  }

  // A process, unlike a line sent to a terminal, takes the path as one argument that no shell reads.
  const script = document.uri.fsPath;
  const execution = new vscode.ProcessExecution(program(), ["run", script], { cwd: path.dirname(script) });
  const scope = vscode.workspace.getWorkspaceFolder(document.uri) ?? vscode.TaskScope.Workspace;
  const task = new vscode.Task({ type: "ips", script }, scope, path.basename(script), "ips", execution);
  task.presentationOptions = { clear: true };
  await vscode.tasks.executeTask(task);
}

/** @param {vscode.ExtensionContext} context */
async function activate(context) {
  context.subscriptions.push(
    vscode.commands.registerCommand("ips.run", runScript),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("ips.path") && startServer()),
  );
  await startServer();
}

module.exports = { activate, deactivate: stopServer };
