" ccdtc's timing sheets.
autocmd BufNewFile,BufRead *.tdl setfiletype tdl
