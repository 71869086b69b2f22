# Turns `ccdtc check --diagnostics json` into a GitLab Code Quality report.
map(
  # An included file may be named through its includer's directory: "a/../b.tdl" is "b.tdl".
  (.file | split("/")
         | reduce .[] as $part ([]; if $part == "." then .
                                    elif $part == ".." and length > 0 then .[:-1]
                                    else . + [$part] end)
         | join("/")) as $path
  | {
      check_name: .rule,
      description: (.message + (if .help then "; " + .help else "" end)),
      severity: (if .severity == "error" then "blocker" else "minor" end),
      fingerprint: ([$path, .line, .column, .rule, .message] | tojson | @base64),
      location: {path: $path, lines: {begin: ([.line, 1] | max)}}
    }
)
