// Runs the unpacked extension on a.tdl, with as much of VS Code's API as it uses.
'use strict';
const fs = require('fs');
const Module = require('module');

// A class that keeps its arguments under these names.
const record = (...names) => class {
    constructor(...values) { names.forEach((name, index) => this[name] = values[index]); }
};
const uri = {toString: () => `file://${process.cwd()}/a.tdl`};
let text = fs.readFileSync('a.tdl', 'utf8');
const sheet = {uri, version: 1, getText: () => text};
const providers = {};
const nothing = () => ({});
let changed, published;

const vscode = {
    Range: record('line', 'character'),
    Location: record('uri', 'range'),
    TextEdit: record('range', 'newText'),
    Diagnostic: record('range', 'message', 'severity'),
    DiagnosticRelatedInformation: record('location', 'message'),
    CompletionItem: record('label', 'kind'),
    MarkdownString: record('value'),
    Hover: record('contents', 'range'),
    DocumentSymbol: record('name'),
    CodeAction: record('title'),
    CodeActionKind: {},
    WorkspaceEdit: class { set(_, edits) { this.edits = edits; } },
    Uri: {parse: String},
    window: {showErrorMessage: console.log},
    languages: new Proxy({match: () => 1, createDiagnosticCollection: () => ({set: (_, list) => published(list)})},
                         {get: (own, name) => own[name] ?? ((_, provider) => Object.assign(providers, provider))}),
    workspace: {
        textDocuments: [sheet],
        getConfiguration: () => ({get: (_, fallback) => fallback}),
        createFileSystemWatcher: () => ({onDidCreate: nothing, onDidChange: nothing, onDidDelete: nothing}),
        onDidOpenTextDocument: nothing,
        onDidCloseTextDocument: nothing,
        onDidChangeTextDocument: listener => changed = listener,
    },
};
const load = Module._load;
Module._load = (name, ...rest) => name === 'vscode' ? vscode : load(name, ...rest);

async function main() {
    const nextDiagnostics = () => new Promise(resolve => published = resolve);
    const first = nextDiagnostics();
    const subscriptions = [];
    await require(`${process.cwd()}/unpacked/extension`).activate({subscriptions});
    const [{range, severity, code}] = await first;
    console.log(`diagnostic: ${range.line}:${range.character} severity ${severity} ${code}`);
    const [fix] = await providers.provideCodeActions(sheet, {start: range, end: range});
    console.log('fix:', fix.edit.edits[0].newText);
    const shift = {line: 3, character: 42};
    console.log('hover:', (await providers.provideHover(sheet, shift)).contents.value.split('\n')[0]);
    console.log('definition: line', (await providers.provideDefinition(sheet, shift)).range.line);
    console.log('completion:', (await providers.provideCompletionItems(sheet, shift)).pop().label);
    console.log('outline:', ...(await providers.provideDocumentSymbols(sheet)).map(each => each.name));
    const [edit] = await providers.provideDocumentFormattingEdits(sheet);
    console.log('formatted:', edit.newText.trim().split('\n').pop());
    text = text.replace('gian', 'gain');
    changed({document: sheet});
    const errors = (await nextDiagnostics()).filter(each => each.severity === 0);
    console.log('diagnostics after the change:', errors.length);
    await subscriptions.pop().dispose();
}
main();
