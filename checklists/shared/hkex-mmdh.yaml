# The checks that HKEX's MMDH test conditions share.
format: 1
protocol: mmdh

settings:
  reconnectWithin:
    type: duration
    default: 1m
    about: How soon the client must be logged on again in a restart or a failover.
  refreshRequestWithin:
    type: duration
    default: 1m
    about: How long a client that stays connected may take to ask for a required refresh. HKEX states no limit.
  duplicateCloseWithin:
    type: duration
    default: 1m
    about: How soon both connections of a duplicate logon must have ended. HKEX states no limit.
  leastCapacityRate:
    type: number
    default: 1
    about: The mean messages a second below which a session is not the capacity test. Raise it to suit your feed.
  longestCapacityTest:
    type: duration
    default: 30m
    about: The time with data above which a session is not the capacity test. HKEX's timetable gives that five minutes.

define:
  response:
    - id: response
      expected: Send Key, Logon, and a Logon Response with status $status
      expect: { event: logon, status: $status, as: response, must: { sendKey: true } }
      answer: $response.sendTime

  response-to-new-password:
    - id: response
      expected: Send Key, a Logon with a new password, and a Logon Response with status $status
      expect: { event: logon, status: $status, as: response, must: { sendKey: true, newPassword: true } }
      answer: $response.sendTime

  normal-logon-later:
    - id: normal-logon-later
      expected: a normal logon (status 0) afterwards
      when: { event: logon, status: $status }
      triggers: any
      optional: true
      expect: { event: logon, status: 0 }

  decodes:
    - id: decodes
      expected: every message of type $types can be decoded
      failsOn: { event: undecodable, msgType: $types }

  # $after and $sameServer pick the logons that are meant.
  refresh:
    - id: refresh
      expected: after status 101, a Refresh Request, its response, a snapshot, Refresh Complete, and live data
      when: { event: logon, status: 101, after: $after, sameServer: $sameServer, as: logon }
      optional: true
      expect:
        - { event: refresh-request, connection: $logon.connection }
        - { event: refresh-response, connection: $logon.connection }
        - { event: data, snapshot: true, connection: $logon.connection }
        - { event: refresh-complete, connection: $logon.connection }
        - { event: data, snapshot: false, repeated: false, connection: $logon.connection }
      never: { event: closed, connection: $logon.connection }
    - id: refresh-requested
      expected: a Refresh Request within $refreshRequestWithin of status 101
      when: { event: logon, status: 101, after: $after, sameServer: $sameServer, as: logon }
      optional: true
      within: $refreshRequestWithin
      expect: { event: refresh-request, connection: $logon.connection }

  intact:
    - id: intact
      expected: after the recovery, no gap, nothing undecodable, and books that build
      when: { event: logon, status: $status, fresh: false, after: $after, sameServer: $sameServer, as: logon }
      failsOn:
        - { event: gap, connection: $logon.connection }
        - { event: undecodable, connection: $logon.connection }
        - { event: book-error, connection: $logon.connection }

  restart:
    - id: restart
      expected: a Logon with the last InternalSeqNum received, no refresh required, and data from that number plus one
      triggers: every
      optional: true
      expect:
        - event: logon
          status: $status
          fresh: false
          after: $after
          sameServer: $sameServer
          as: logon
          must: { resumes: true }
        - { event: data, connection: $logon.connection, must: { internalSeqNum: $logon.internalSeqNum + 1 } }
      never: { event: closed, connection: $logon.connection }

  node-failure:
    - id: logged-on-again
      expected: the server drops the connection; the client is logged on again within $reconnectWithin, and gets live data
      triggers: every
      expect:
        - event: logon
          status: [0, 1, 2, 101]
          fresh: false
          after: server-drop
          sameServer: $sameServer
          as: logon
          must: { away: { max: $reconnectWithin }, received: true }
        - { event: data, snapshot: false, repeated: false, connection: $logon.connection }
      never: { event: closed, connection: $logon.connection }
    - use: refresh
      with: { after: server-drop, sameServer: $sameServer }
    - use: restart
      with: { status: [0, 1, 2], after: server-drop, sameServer: $sameServer }
    - use: intact
      with: { status: [0, 1, 2, 101], after: server-drop, sameServer: $sameServer }
    - id: comes-back
      expected: the client takes the session up again within $reconnectWithin of the drop
      failsOn: { event: no-return, waited: { min: $reconnectWithin }, recoveredElsewhere: false }
