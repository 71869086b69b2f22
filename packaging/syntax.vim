" Vim syntax for ccdtc's timing sheets. As in the grammar, a block's kind and a property are known
" by where they stand, so this file lists neither.
if exists('b:current_syntax')
  finish
endif

syntax case ignore
syntax keyword tdlKeyword chip include const assert if else for
syntax keyword tdlLevel high low
syntax match tdlConstant /\<\%(on\|off\|none\|external\)\>/
syntax match tdlFunction /\<\%(min\|max\|floor\|ceil\|round\)\ze\s*(/
syntax match tdlProperty /\%(\%(^\|[;{}]\)\s*\)\@80<=\h\w*\ze\s*=[^=]/
syntax match tdlBlock /\%(\%(^\|[;{}]\)\s*\)\@80<=\h\w*\ze\%(\s\+\h\w*\)\=\%(\s*:\s*\h\w*\)\=\s*{/
syntax match tdlNumber /\<\%(0x[0-9a-f_]\+\|0b[01_]\+\|\d[0-9_]*\%(\.\d[0-9_]*\)\=\)/ nextgroup=tdlUnit skipwhite
syntax match tdlUnit /%\|\%(px\|lines\=\|fields\=\|steps\=\|\%([mun]\|µ\|μ\)\=s\|[km]\=hz\|db\|ma\)\>/ contained
syntax match tdlRange /\.\./
syntax region tdlString start=/"/ skip=/\\./ end=/"/ oneline
syntax keyword tdlTodo TODO FIXME contained
syntax match tdlComment "//.*" contains=tdlTodo,@Spell
syntax region tdlComment start="/\*" end="\*/" contains=tdlTodo,@Spell

highlight default link tdlKeyword Keyword
highlight default link tdlLevel Boolean
highlight default link tdlConstant Constant
highlight default link tdlFunction Function
highlight default link tdlProperty Identifier
highlight default link tdlBlock Structure
highlight default link tdlNumber Number
highlight default link tdlUnit Special
highlight default link tdlRange Operator
highlight default link tdlString String
highlight default link tdlTodo Todo
highlight default link tdlComment Comment

let b:current_syntax = 'tdl'
