-- For wrk: takes turns among so many clients. Arguments: clients, paths, method, path, body.
-- In the path and the body, "@" becomes the client's number and "#" that number modulo the count of paths.
local requests, sent = {}, 0

function init(args)
  local clients, paths, method, path, body = tonumber(args[1]), tonumber(args[2]), args[3], args[4], args[5]
  for client = 0, clients - 1 do
    local headers = {
      ["X-User-Id"] = "user-" .. client,
      ["X-Forwarded-For"] = string.format("10.0.%d.%d", math.floor(client / 256), client % 256),
      ["Content-Type"] = body and "application/json",
    }
    local values = { ["@"] = client, ["#"] = client % paths }
    requests[client + 1] = wrk.format(method, (path:gsub("[@#]", values)), headers, body and (body:gsub("[@#]", values)))
  end
end

function request()
  sent = sent + 1
  return requests[(sent - 1) % #requests + 1]
end

function done(summary)
  local errors = summary.errors
  local lost = errors.connect + errors.read + errors.write + errors.timeout
  io.write(string.format("RESULT %d %d %d %d\n", summary.requests, errors.status, lost, summary.duration))
end
