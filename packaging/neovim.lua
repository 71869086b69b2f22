-- Starts ccdtc's language server for timing sheets. Copy this file to ~/.config/nvim/plugin/.
local client
vim.api.nvim_create_autocmd({ 'BufNewFile', 'BufRead' }, {
  pattern = '*.tdl',
  callback = function(event)
    vim.bo[event.buf].filetype = 'tdl'
    vim.bo[event.buf].omnifunc = 'v:lua.vim.lsp.omnifunc'
    if not (client and vim.lsp.get_client_by_id(client)) then
      local git = vim.fn.finddir('.git', '.;')
      local root = git ~= '' and vim.fn.fnamemodify(git, ':p:h:h') or nil
      client = vim.lsp.start_client({ name = 'ccdtc', cmd = { 'ccdtc', 'lsp' }, root_dir = root })
    end
    vim.lsp.buf_attach_client(event.buf, client)
  end,
})
