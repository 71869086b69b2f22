// Connects VS Code to `ccdtc lsp`. It has its own few lines of the protocol, in place of the
// vscode-languageclient package, so that it can be packed without a network.
'use strict';

const vscode = require('vscode');
const {spawn} = require('child_process');

/**
 * @typedef {{line: number, character: number}} Position
 * @typedef {{start: Position, end: Position}} Range
 * @typedef {{uri: string, range: Range}} Location
 * @typedef {{range: Range, newText: string}} Edit
 * @typedef {{title: string, edit: {changes: Record<string, Edit[]>}}} Fix
 * @typedef {{label: string, kind: number, documentation?: {value: string}}} Completion
 * @typedef {{name: string, detail: string, kind: number, range: Range, selectionRange: Range,
 *            children: OutlineEntry[]}} OutlineEntry
 * @typedef {{range: Range, message: string, severity: number, code: string, tags?: number[],
 *            relatedInformation: {location: Location, message: string}[]}} Diagnostic
 * @typedef {{uri: string, diagnostics: Diagnostic[]}} Publication
 */

class Server {
    /**
     * @param {string} program
     * @param {string[]} options
     * @param {(publication: Publication) => void} publish
     */
    constructor(program, options, publish) {
        this.publish = publish;
        this.unread = Buffer.alloc(0);
        this.lastId = 0;
        this.running = true;
        this.errors = '';
        /** @type {Map<number, (result: any) => void>} */
        this.waiting = new Map();
        const cwd = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
        this.process = spawn(program, ['lsp', ...options], {cwd});
        this.process.stdout.on('data', bytes => this.receive(bytes));
        this.process.stderr.on('data', bytes => this.errors += bytes);
        this.process.stdin.on('error', () => {}); // 'close' reports it.
        this.process.on('error', error => this.end(`${error.message}; see the setting ccdtc.path`));
        this.process.on('close', status => this.end(status === 0 ? '' : this.errors || 'it ended'));
    }

    /** @param {string} fault Empty if there was none. */
    end(fault) {
        if (this.running && fault) {
            vscode.window.showErrorMessage(`ccdtc's language server is not running: ${fault}`);
        }
        this.running = false;
        this.waiting.forEach(answer => answer(null));
    }

    /** @param {Buffer} bytes */
    receive(bytes) {
        this.unread = Buffer.concat([this.unread, bytes]);
        for (;;) {
            const header = /^Content-Length: (\d+)\r\n\r\n/.exec(this.unread.toString('latin1', 0, 64));
            const end = header ? header[0].length + Number(header[1]) : Infinity;
            if (!header || this.unread.length < end) {
                return;
            }
            const message = JSON.parse(this.unread.toString('utf8', header[0].length, end));
            this.unread = this.unread.subarray(end);
            if (message.method === 'textDocument/publishDiagnostics') {
                this.publish(message.params);
            }
            this.waiting.get(message.id)?.(message.result ?? null);
            this.waiting.delete(message.id);
        }
    }

    /**
     * @param {string} method
     * @param {object} [params]
     * @param {number} [id]
     */
    send(method, params, id) {
        const body = JSON.stringify({jsonrpc: '2.0', id, method, params});
        this.process.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
    }

    /**
     * @template Result
     * @param {string} method
     * @param {object} [params]
     * @returns {Promise<Result | null>} Null also after an error.
     */
    request(method, params) {
        if (!this.running) {
            return Promise.resolve(null);
        }
        this.send(method, params, ++this.lastId);
        return new Promise(answer => this.waiting.set(this.lastId, answer));
    }
}

// The protocol numbers severities and kinds from 1, and VS Code from 0.

/** @param {vscode.Position} position */
const fromPosition = ({line, character}) => ({line, character});
/** @param {Range} range */
const toRange = ({start, end}) => new vscode.Range(start.line, start.character, end.line, end.character);
/** @param {Location} location */
const toLocation = ({uri, range}) => new vscode.Location(vscode.Uri.parse(uri), toRange(range));
/** @param {Edit} edit */
const toEdit = ({range, newText}) => new vscode.TextEdit(toRange(range), newText);

/** @param {Diagnostic} found */
function toDiagnostic(found) {
    return Object.assign(new vscode.Diagnostic(toRange(found.range), found.message, found.severity - 1), {
        source: 'ccdtc',
        code: found.code,
        tags: found.tags,
        relatedInformation: found.relatedInformation.map(
            note => new vscode.DiagnosticRelatedInformation(toLocation(note.location), note.message)),
    });
}

/** @param {Completion} offer */
function toCompletion({label, kind, documentation}) {
    return Object.assign(new vscode.CompletionItem(label, kind - 1),
                         {documentation: documentation && new vscode.MarkdownString(documentation.value)});
}

/**
 * @param {OutlineEntry} entry
 * @returns {vscode.DocumentSymbol}
 */
function toSymbol({name, detail, kind, range, selectionRange, children}) {
    return Object.assign(
        new vscode.DocumentSymbol(name, detail, kind - 1, toRange(range), toRange(selectionRange)),
        {children: children.map(toSymbol)});
}

/** @param {Fix} fix */
function toAction({title, edit: {changes}}) {
    const edit = new vscode.WorkspaceEdit();
    for (const [uri, edits] of Object.entries(changes)) {
        edit.set(vscode.Uri.parse(uri), edits.map(toEdit));
    }
    return Object.assign(new vscode.CodeAction(title, vscode.CodeActionKind.QuickFix),
                         {edit, isPreferred: true});
}

/** Other schemes show old versions, as in a diff, which are not to be checked. */
const SHEETS = [{language: 'tdl', scheme: 'file'}, {language: 'tdl', scheme: 'untitled'}];

/**
 * @param {Server} server
 * @returns {vscode.Disposable[]}
 */
function provideAnswers(server) {
    /**
     * @template Result, Converted
     * @param {string} method
     * @param {vscode.TextDocument} document
     * @param {object} place
     * @param {(result: Result) => Converted} convert
     */
    const ask = async (method, document, place, convert) => {
        /** @type {Result | null} */
        const result = await server.request(`textDocument/${method}`,
                                            {textDocument: {uri: document.uri.toString()}, ...place});
        return result ? convert(result) : undefined;
    };
    /** @param {vscode.Position} position */
    const at = position => ({position: fromPosition(position)});
    /** @param {vscode.Range} range */
    const within = ({start, end}) => ({range: {start: fromPosition(start), end: fromPosition(end)}});
    /**
     * @template From, To
     * @param {(item: From) => To} convert
     */
    const each = convert => (/** @type {From[]} */ items) => items.map(convert);
    /** @param {{contents: {value: string}, range: Range}} hover */
    const toHover = ({contents, range}) =>
        new vscode.Hover(new vscode.MarkdownString(contents.value), toRange(range));
    const languages = vscode.languages;
    return [
        languages.registerHoverProvider(SHEETS, {
            provideHover: (sheet, position) => ask('hover', sheet, at(position), toHover),
        }),
        languages.registerCompletionItemProvider(SHEETS, {
            provideCompletionItems: (sheet, position) => ask('completion', sheet, at(position), each(toCompletion)),
        }, '.'),
        languages.registerDefinitionProvider(SHEETS, {
            provideDefinition: (sheet, position) => ask('definition', sheet, at(position), toLocation),
        }),
        languages.registerDocumentSymbolProvider(SHEETS, {
            provideDocumentSymbols: sheet => ask('documentSymbol', sheet, {}, each(toSymbol)),
        }),
        languages.registerCodeActionsProvider(SHEETS, {
            provideCodeActions: (sheet, range) => ask('codeAction', sheet, within(range), each(toAction)),
        }),
        languages.registerDocumentFormattingEditProvider(SHEETS, {
            provideDocumentFormattingEdits: sheet => ask('formatting', sheet, {}, each(toEdit)),
        }),
    ];
}

/**
 * @param {Server} server
 * @returns {vscode.Disposable[]}
 */
function followDocuments(server) {
    /**
     * @param {string} method
     * @param {vscode.TextDocument} sheet
     */
    const tell = (method, sheet) => {
        if (vscode.languages.match(SHEETS, sheet)) {
            const textDocument = {uri: sheet.uri.toString(), version: sheet.version};
            const text = sheet.getText();
            server.send(`textDocument/${method}`,
                        method === 'didOpen'     ? {textDocument: {...textDocument, languageId: 'tdl', text}}
                        : method === 'didChange' ? {textDocument, contentChanges: [{text}]}
                                                 : {textDocument});
        }
    };
    /** @param {number} type */
    const tellOfFile = type => (/** @type {vscode.Uri} */ uri) =>
        server.send('workspace/didChangeWatchedFiles', {changes: [{uri: uri.toString(), type}]});
    const workspace = vscode.workspace;
    const files = workspace.createFileSystemWatcher('**/*.tdl');
    workspace.textDocuments.forEach(sheet => tell('didOpen', sheet));
    return [
        workspace.onDidOpenTextDocument(sheet => tell('didOpen', sheet)),
        workspace.onDidChangeTextDocument(event => tell('didChange', event.document)),
        workspace.onDidCloseTextDocument(sheet => tell('didClose', sheet)),
        files,
        files.onDidCreate(tellOfFile(1)),
        files.onDidChange(tellOfFile(2)),
        files.onDidDelete(tellOfFile(3)),
    ];
}

/** @param {vscode.ExtensionContext} context */
exports.activate = async context => {
    const settings = vscode.workspace.getConfiguration('ccdtc');
    const shown = vscode.languages.createDiagnosticCollection('ccdtc');
    const server = new Server(settings.get('path', 'ccdtc'), settings.get('arguments', []),
                              ({uri, diagnostics}) => shown.set(vscode.Uri.parse(uri), diagnostics.map(toDiagnostic)));
    const workspaceFolders =
        vscode.workspace.workspaceFolders?.map(({uri, name}) => ({uri: uri.toString(), name})) ?? null;
    await server.request('initialize', {processId: process.pid, rootUri: null, capabilities: {}, workspaceFolders});
    server.send('initialized', {});
    context.subscriptions.push(shown, ...followDocuments(server), ...provideAnswers(server),
                               {dispose: () => server.request('shutdown').then(() => server.send('exit'))});
};
