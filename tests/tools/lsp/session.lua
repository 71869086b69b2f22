-- Edits sensor.tdl through Neovim's own client, without saving it, and writes what happens to "log".
local log = assert(io.open('log', 'w'))
log:setvbuf('no')

local function note(label, text) log:write(label, ': ', text, '\n') end
local function await(condition) assert(vim.wait(60000, condition, 5)) end
local function last_line() return vim.fn.getline('$') end

local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

local function ask(method, params)
  local _, answer = next(vim.lsp.buf_request_sync(0, 'textDocument/' .. method, params, 60000))
  return answer.result
end

local function at(word)
  vim.api.nvim_win_set_cursor(0, { vim.fn.line('$'), (last_line():find(word, 1, true)) })
  return vim.lsp.util.make_position_params(0, 'utf-16')
end

await(function() return next(vim.lsp.buf_get_clients(0)) ~= nil end)
vim.fn.append('$', '/* µ😀 */ substrate{pulse=100 for    WIED;}')
await(function() return #errors() > 0 end)
local found = errors()[1]
note('diagnostic at byte ' .. found.col + 1, last_line():sub(found.col + 1, found.end_col))

at('WIED')
local range = vim.lsp.util.make_range_params(0, 'utf-16')
range.context = { diagnostics = {} }
vim.lsp.util.apply_workspace_edit(ask('codeAction', range)[1].edit, 'utf-16')
await(function() return #errors() == 0 end)
note('fixed', last_line())

note('hover', ask('hover', at('WIDE')).contents.value:match('[^\n]*'))
local place = ask('definition', at('WIDE'))
note('definition', place.uri:match('[^/]*$') .. ':' .. place.range.start.line)
note('completion', ask('completion', at('pulse'))[1].label)
local document = { textDocument = vim.lsp.util.make_text_document_params() }
note('outline', table.concat(vim.tbl_map(function(symbol) return symbol.name end,
                                         ask('documentSymbol', document)), ' '))
vim.lsp.util.apply_text_edits(ask('formatting', document), vim.api.nvim_get_current_buf(), 'utf-16')
note('formatted', last_line())

local _, client = next(vim.lsp.buf_get_clients(0))
client.stop()
await(client.is_stopped)
note('exit', 'stopped')
vim.cmd('qall!')
