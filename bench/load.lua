-- Spreads requests over the sites, and counts the answers that aren't a whole 200.
-- Arguments: the number of sites, and the size of a right body.
local requests, turn, size = {}, 0, 0
local threads = {}
wrong = 0

function setup(thread)
  table.insert(threads, thread)
end

function init(args)
  size = tonumber(args[2])
  for site = 0, tonumber(args[1]) - 1 do
    requests[site + 1] = wrk.format('GET', nil, { Host = 'site' .. site .. '.test' })
  end
end

function request()
  turn = turn % #requests + 1
  return requests[turn]
end

function response(status, _, body)
  if status ~= 200 or #body ~= size or body:sub(1, 4) ~= 'site' then wrong = wrong + 1 end
end

function done(summary)
  local errors = summary.errors
  local failed = errors.connect + errors.read + errors.write + errors.timeout
  for _, thread in ipairs(threads) do failed = failed + thread:get('wrong') end
  io.write(string.format('RESULT %d %d %d\n', summary.requests, summary.duration, failed))
end
