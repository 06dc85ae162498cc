-- Spreads requests over the sites, and counts the answers that aren't a whole 200.
-- Arguments: the number of sites, the size of a right body, and what stands before each name.
-- A COUNT in the path becomes a new number in each request.
local requests, turn, size, count = {}, 0, 0, nil
local threads = {}
wrong = 0

function setup(thread)
  table.insert(threads, thread)
end

function init(args)
  size = tonumber(args[2])
  if wrk.path:find('COUNT') then count = os.time() % 1000 * 1e7 end
  for site = 0, tonumber(args[1]) - 1 do
    requests[site + 1] = wrk.format('GET', nil, { Host = args[3] .. 'site' .. site .. '.test' })
  end
  -- Copying large bodies into Lua would make wrk the bottleneck. Their bytes are counted instead.
  if size > 65536 then response = nil end
end

function request()
  turn = turn % #requests + 1
  if not count then return requests[turn] end
  count = count + 1
  return (requests[turn]:gsub('COUNT', count))
end

function response(status, _, body)
  if status ~= 200 or #body ~= size or body:sub(1, 4) ~= 'site' then wrong = wrong + 1 end
end

function done(summary, latency)
  local errors = summary.errors
  local failed = errors.connect + errors.read + errors.write + errors.timeout
  failed = failed + math.max(errors.status, threads[1]:get('wrong'))
  io.write(string.format('RESULT %d %d %d %d %d\n',
    summary.requests, summary.duration, failed, summary.bytes, latency:percentile(99)))
end
