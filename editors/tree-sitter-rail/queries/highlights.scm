; Neovim and Helix share this file. No two patterns capture one node, as editors differ on which wins.

(comment) @comment
(doc_comment) @comment.documentation
(string) @string
[(number) (clock)] @constant.numeric
[(unit) (type)] @type.builtin

["const" "param" "boundary" "station" "node" "signal" "place"] @keyword
["segment" "transition" "train" "connection" "constraint" "takes" "length"] @keyword
["platform" "facing" "buffer" "closed" "from" "to" "prefer" "costs" "minimize"] @keyword
["stock" "acceleration" "braking" "supplement" "dwell"] @keyword
["and" "or"] @keyword.operator
(attribute "speed" @keyword)
(property "speed" @keyword)
"import" @keyword.import
["for" "in" "downto"] @keyword.repeat
["arrival" "departure" "wait" "transfer" "delay" "reverse"] @function.builtin

(name [(identifier) (quoted_name)] @variable)
(const name: (_) @constant)
(for variable: (_) @variable.parameter)

["--" "->" "<->" ".." "+" "-" "*" "/" (comparison)] @operator
(const "=" @operator)
(place "=" @operator)
(copy "=" @operator)
["," ";" ":"] @punctuation.delimiter
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
