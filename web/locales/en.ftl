# English. It has the same messages as cs.ftl, which says how arguments work.

## Frame

language = In English
tagline = The dispatcher's workstation for single-track lines
not-certified = Dirigent is not certified signalling equipment. It checks the dispatcher's decisions and cannot stop a train. Neither the phrases nor the graph's legend are official.
not-certified-short = Not signalling equipment
all-lines = All lines
mode-training = TRAINING
mode-demo = DEMO
tab-console = Console
tab-graph = Graph
tab-books = Books
tab-line = Line
tab-crossings = Crossings and faults
tab-places = Places
article = art. {$value}
valid-from = in force from {$value}

## Accounts

sign-in = Sign in
sign-out = Sign out
sign-out-duties = You have the duty: {$value}.
do-sign-in = Sign in
do-sign-out = Sign out
do-leave-and-sign-out = Leave the duty and sign out
do-keep-and-sign-out = Sign out and keep the duty
demo-accounts = Demo accounts
demo-dispatcher = takes the duty and works the line
demo-supervisor = only watches
demo-admin = sets faults and creates accounts
set-up = First start
set-up-text = Create the admin's account. This link then stops working.
accounts = Accounts
account-new = New account
account-name = Name
account-password = Password
account-next-password = New password (at least 8 characters)
account-new-password = Password (at least 8 characters)
account-role = Role
do-create-account = Create the account
role-admin = admin
role-dispatcher = dispatcher
role-supervisor = supervisor
role-integration = integration

## Problems

problem-title = That did not work
problem-wrong-password = The name or password is wrong.
problem-unauthorised = You are not signed in, or your sign-in has expired.
problem-forbidden = Your account may not do this.
problem-cross-site = The request did not come from this application. Reload the page.
problem-not-found = Not found: {$value}
problem-method = This address does not take that method.
problem-malformed = The request cannot be read: {$value}
problem-too-large = The request is larger than {$value} bytes.
problem-unavailable = The database cannot be reached, so the command was not confirmed. Check the journal when it is back.
problem-busy = The server is overloaded. Try again shortly.
problem-internal = An internal error. The server's log has the details.
problem-unreachable = The server does not answer. Before you repeat the command, check the journal for it.
problem-refused = The command was refused.
problem-unconfirmed = The command needs confirming.
problem-name-taken = The name {$value} is taken.
problem-bad-name = 1 to 40 letters, digits or . _ - @
problem-bad-password = 8 to 200 characters
problem-key-reused = this key already belongs to another command
problem-bad-key = 1 to 200 ASCII characters
problem-not-gateway = the site file does not give {$value} to this account
problem-wrong-reading = the state of {$value} is given by this field
problem-unknown-type = unknown command {$value}
problem-throttled = Too many failed sign-ins. Try again in {$value} s.
problem-too-fast = Too many requests. Try again in {$value} s.
problem-too-many-connections = The server takes no more connections. Try again in {$value} s.
problem-disk-full = The database's disk is full, and nothing was recorded. Go on by paper, and call the admin.
problem-lines-stale = Lines whose state may be stale: {$value}
problem-not-leading = Another server has this line's field link.
problem-unknown-line = this database has no line {$value}
problem-admin-with-lines = an admin always has every line
problem-last-admin = No admin would be left.
problem-not-the-password = it is wrong
problem-too-slow = The request did not arrive whole in time.
problem-at-line = line {$value}
problem-line-file-too-large = a line file may have {$value} MiB at most
problem-other-line = the file describes the line {$value}
problem-other-zone = a line's time zone cannot be changed
problem-later-amendment = the file has an amendment from {$value}; choose that date or a later one
problem-not-a-trainee = {$value} is not a dispatcher's account
problem-too-many-copies = at most {$value} copies may be open; close one first
problem-no-exercise = this line has no exercise {$value}
do-back-to-console = Back to the console
flaw-unknown-train = train {$value} is not on the line
flaw-unknown-place = there is no place {$value} on the line
flaw-unknown-track = this place has no track {$value}
flaw-unknown-element = there is no element {$value} on the line
flaw-unknown-siding = there is no siding {$value} on the line
flaw-unknown-key-set = there is no key set {$value}
flaw-unknown-number = number {$value} is not open here
flaw-wrong-kind-of-element = this command does not apply to {$value}
flaw-not-a-station = {$value} is not a staffed station
flaw-not-a-neighbour = {$value} is not the next place
flaw-same-place = the train is already at {$value}
flaw-same-train = train {$value} cannot meet itself
flaw-off-the-line = position {$value} m is not on the line
flaw-outside-section = position {$value} m is not on this section's open line
flaw-in-the-past = {$value} is in the past
flaw-in-the-future = {$value} is in the future
flaw-too-far-ahead = {$value} is too far ahead
flaw-too-long-ago = {$value} is too long ago
flaw-out-of-order = must come after the field {$value}
flaw-out-of-range = must be within {$value}
flaw-required = is missing{$value}

## Elements

element-halt = halt {$value}
element-section = section {$value}
element-track = track {$name} {$at}
element-points = points {$name} {$at}
element-derailer = derailer {$name} {$at}
element-signal = signal {$name} {$at}
element-pzs = crossing km {$value}
element-crossing = crossing km {$value}
place-kind-d3 = unstaffed place
place-kind-adjacent = adjacent station
place-kind-dispatching = dispatching station
track-kind-running = running
track-kind-goods = goods
track-kind-stub = stub
signal-kind-covering = covering signal
signal-kind-distant = distant signal
signal-kind-spring-points = spring points indicator
signal-kind-crossing-indicator = crossing indicator
signal-kind-shunting = shunting signal
lock = {$lock}{$has_other ->
        [yes] , locked with {$other}
       *[no] {""}
    }{$has_key ->
        [yes] , key {$key}
       *[no] {""}
    }
lock-none = no lock
lock-simple = points lock
lock-both-ways = lock for both positions
lock-control = control lock
lock-spring = spring points
locked-barrier = locked barrier
cross-sign = cross sign
road = road {$value}
supervision-desk = supervised at this desk
supervision-station = supervised by another station; faults come by telephone
supervision-driver = shown only to drivers; faults come by telephone
supervision-by-hand = not wired to this desk; faults come by telephone
position-open = open
position-warning = warning
position-closed = closed
position-unknown = position unknown
health-ok = in order
health-emergency = emergency state
health-failed = failed
health-unknown = health unknown
aspect-stop = stop
aspect-proceed = proceed
aspect-shunt = shunt
aspect-call-on = call-on
aspect-unknown = no indication
indication-lost = no communication
indication-unreliable = failed: its inputs disagree or chatter
indication-closed-by-hand = closed by hand
indication-emergency-open = emergency-open
indication-quiet = traffic quiet
indication-annulment = annulment
indication-clearing = waiting for the crossing
indication-failed = failed
lighting = lighting: {$value}
lighting-on = on
lighting-off = off
field-action-close = close the crossing
field-action-cancel-close = cancel the closing
field-action-emergency-open = open in an emergency
field-action-cancel-emergency-open = cancel the emergency opening
field-action-quiet-on = start traffic quiet
field-action-quiet-off = end traffic quiet
field-action-reset-axle-counter = reset the axle counter
field-action-clear-signal = clear
field-action-stop-signal = return to stop
field-action-lights-on = lights on
field-action-lights-off = lights off
held-by = held by train {$value}
stabled-by = vehicles stabled by train {$value}
is-free = free
fault-reported = a fault has been reported
command-sent = command sent: {$value}
closed-for = closed: {$text}{$has_until ->
        [yes] , until {$until}
       *[no] {""}
    }

## Trains and orders

train-title = Train {$value}
train-stands = stands {$at}{$has_track ->
        [yes] , track {$track}
       *[no] {""}
    }
train-left = left {$from} at {$time}
train-at-km = at km {$km}, running {$from}
train-out-of-contact = out of contact
train-astray = running without consent
train-shunts = shunting until {$value}
train-keys = keys: {$value}
train-expected = train {$train} expects it {$at}
particular-long = long train
particular-foreign-driver = foreign driver
standing-offered = offered
standing-accepted = accepted
standing-refused = refused
goal-and-back = {$has_siding ->
        [yes] to the {$siding} siding (km {$km})
       *[no] to km {$km}
    } and back
order-name = {$form} no. {$number}
order-form-op = Op
order-form-pv = Pv
order-form-pvd3 = PvD3
order-pending = not yet read back
order-cancelled = Cancelled at {$time}{$has_text ->
        [yes] : {$text}
       *[no] {""}
    }
order-issued = Written
order-read-back = Read back
order-dispatcher = Dispatcher
order-driver = Driver
order-not-official = Printed by Dirigent; not an official form.
item-crossing-caution = {$element} is not working; cross it with caution.
item-signal-not-worked = {$element} is not worked; with a consent you may pass it.
item-entry-track = {$at} enter track {$track}; expect vehicles or a buffer stop.
item-meet = {$at} you meet train {$train}.
item-overtaken = {$at} train {$train} overtakes you.
item-overtaking = {$at} you overtake train {$train}.
item-caught-up = {$at} train {$train} catches you up.
item-catching-up = {$at} you catch up train {$train}.
item-clear-to = Before you turn back, take the whole movement past km {$km}.
manner-meet = meets
manner-overtaken = is overtaken by
manner-overtaking = overtakes
manner-caught-up = is caught up by
manner-catching-up = catches up

## Obstacles

reason-nobody-on-duty = Nobody has the duty. Take it first.
reason-another-on-duty = {$person} has the duty.
reason-danger-declared = Danger has been declared: nothing new may be permitted.
reason-duplicate-train = Train {$train} is already on the line.
reason-has-consent = Train {$train} already has consent no. {$number}.
reason-has-left = Train {$train} is under way.
reason-out-of-contact = Train {$train} is out of contact. An arrival report restores it.
reason-held = {$element} is held by train {$train}.
reason-vehicles-in-closure = {$element}: {$train} is still inside the closure.
reason-no-free-track = {$element} has no free track that can be entered without an order.
reason-track-taken = {$element} is held by train {$train}.
reason-not-accepted = {$element} has not accepted train {$train}.
reason-reporting-required = {$element}: the reporting duty cannot be waived in this direction.
reason-staffed-station-on-way = {$element} is a staffed station: a consent must end there.
reason-waivers-not-used = {$element}: reporting duties are never waived on this line.
reason-crossing-not-working = {$element} is not working: train {$train} must read back an Op.
reason-signal-not-working = {$element} has failed: train {$train} must read back a PvD3.
reason-special-track = {$element} is not a running track: entry needs an order.
reason-occupied-track = {$element} is occupied: entry needs an order.
reason-turn-in-control-zone = {$element} will not work on the way back: take the whole movement past km {$km}, or write an order.
reason-turn-beyond-crossing = {$element}: turning beyond it needs a PvD3 to run past km {$km}.
reason-turn-beyond-crossing-doubtful = {$element}: turning beyond it needs a PvD3 to run past km {$km}. The regulation's figure is doubtful; check it.
reason-must-run-on = {$element}: there is no turning back past km {$km}; the run must end at the next place.
reason-meet-pending = {$element}: train {$train} must arrive first.
reason-overtake-pending = {$element}: the overtaking train {$train} must leave first.
reason-meet-not-moved-yet = {$element}: train {$train} still expects the meet here. It must read back a new PvD3 first.
reason-meet-not-allowed = {$element}: trains may not meet or overtake here.
reason-shunting-in-progress = {$element}: {$train} is shunting.
reason-train-approaching = {$element}: train {$train} may be on its way in.
reason-shunting-excluded = {$element}: {$train} is shunting there, which bars shunting here.
reason-closed = {$element} is closed ({$text}).
reason-second-long-train = The long train {$train} is already in this stretch.
reason-long-train-meet = {$element}: a long train cannot be met here (train {$train}).
reason-long-train-overtake = {$element}: train {$train} cannot be overtaken, as one of the two is long.
reason-follows-long-train = Nothing may follow the long train {$train} until it reaches {$element}.
reason-too-long-for-stretch = {$element} takes trains of at most {$number} m.
reason-too-long-to-shunt = {$element}: only a train of up to {$number} m may shunt.
reason-track-not-for-vehicle = {$element} is barred to a {$text}.
reason-track-not-for-foreign-driver = {$element}: a foreign driver may enter only track {$text}, and only if it is wholly free.
reason-track-not-through = {$element} is not a through track.
reason-keys-out = Key set {$text} is with train {$train}.
reason-keys-elsewhere = Key set {$text} is elsewhere: {$element}.
reason-keys-off-the-line = Key set {$text} is kept off this line.
reason-siding-key-missing = {$train} does not have the key of the {$text} siding.
reason-not-supported = {$element}: this command cannot be given from this desk.
reason-no-branch = {$element}: no line branches off here.
reason-siding-not-in-use = The {$text} siding is out of use.
reason-station-shunts-itself = {$element}: shunting inside a station is its own výpravčí's business.
reason-crossing-in-use = {$element}: train {$train} may run over it, and has no Op.
reason-link-down = {$element}: there is no link to the equipment.
reason-no-consent = Train {$train} has no consent.
reason-no-consent-for-signal = {$element}: no train has a consent past it.
reason-nothing-to-read-back = Train {$train} has nothing to read back.
reason-not-shunting = {$train} is not shunting.
reason-not-closed = {$element} is not closed.
reason-no-label = {$element} has no label.
reason-no-fault-reported = {$element}: no fault has been reported.
reason-keys-not-out = Key set {$text} is already at {$element}.
reason-no-arrival-to-revoke = Train {$train} has no arrival that can still be taken back.
reason-no-danger = No danger has been declared.
reason-not-turning = Train {$train} has no turn ahead of it.
reason-no-time-limit = Train {$train} has neither a consent nor shunting.
reason-no-vehicles = {$element} has no stabled vehicles.
reason-not-arrived-yet = Train {$train} has not reached the next place yet.
reason-limit-reached = At most {$number} items of this kind can be open.

## Warnings

reason-duty-takeover = {$person} has the duty. A takeover is recorded in the journal.
reason-open-train = Train {$train}, last at {$element}.
reason-open-consent = Train {$train} has consent no. {$number} to {$element}.
reason-open-shunting = {$element}: {$train} is shunting until {$time}.
reason-open-order = Train {$train} has order no. {$number}.
reason-open-closure = {$element} is closed ({$text}).
reason-open-planned-closure = {$element}: closure planned from {$time} ({$text}).
reason-open-label = {$element}: label “{$text}” ({$person}, {$time}).
reason-open-keys = Key set {$text} is with train {$train}.
reason-open-vehicles = {$element}: vehicles stabled by train {$train}.
reason-open-fault = {$element} is not working.
reason-open-alarms = Alarms on the console: {$number}.
reason-open-danger = Danger has been declared since {$time}.
reason-label = {$element}: label “{$text}” ({$person}, {$time}).
reason-reporting-waived = {$element}: the reporting duty is waived.
reason-no-keys = Train {$train} has not been issued a key set.
reason-keys-not-returned = Train {$train} has not returned key set {$text}; it stays on record as out.
reason-keys-not-here = By the records key set {$text} is elsewhere: {$element}{$has_train ->
        [yes] , with train {$train}
       *[no] {""}
    }.
reason-longer-than-track = {$element} is only {$number} m long, and train {$train} is longer.
reason-left-without-consent = Train {$train} has no consent for this departure. Unless it is a slip, it is recorded and an alarm is raised.
reason-arrived-outside-consent = {$element}: train {$train} has no consent to here. Unless it is a slip, it is recorded and an alarm is raised.
reason-arrived-on-other-track = {$element}: train {$train} was not to enter it. Unless it is a slip, it is recorded and an alarm is raised.
reason-position-outside-consent = Km {$km} is outside the consent of train {$train}. Unless it is a slip, it is recorded and an alarm is raised.
reason-turned-outside-consent = Train {$train} has no consent to turn back. Unless it is a slip, it is recorded and an alarm is raised.
reason-arrived-behind-position = {$element}: train {$train} was last reported beyond it, at km {$km}. This report frees the line there too.
reason-meet-left-open = {$element}: train {$train} will wait for it here until you cancel order no. {$number}.
reason-long-train-meet-ordered = {$element}: the long train {$train} cannot be met here, so the consent will be refused.
reason-fault-was-reported = {$element}: a fault has been reported.
reason-signal-will-stay-at-stop = {$element} will stay at stop: train {$train} may pass it only with a PvD3.
reason-needs-op = {$element} is not working; only an Op, not this form, will do for a consent.
reason-needs-pvd3 = Item {$number} counts only in a PvD3; in this form it is recorded with no effect.
reason-takes-stabled-vehicles = {$element}: the new train takes the vehicles stabled by train {$train}.
reason-stabled-on-running-track = {$element} is a running track; stabling there is an exception.
reason-closure-planned = {$element}: a closure is planned from {$time} ({$text}).
reason-shared-closure = {$element}: {$train} is already working in the closure.
reason-shunting-over-failed-crossing = {$element} is not working; it must be guarded during shunting.
reason-consent-withdrawn = It is not proven that the driver of train {$train} is standing and knows that consent no. {$number} is withdrawn.
reason-order-was-read-back = It is not proven that the driver of train {$train} knows that order no. {$number} is cancelled.
reason-road-unprotected = {$element} will not warn road users, even if a train comes.
reason-train-only-cautioned = {$element}: train {$train} has not passed it; it only holds an Op.
reason-no-departure-recorded = No departure of train {$train} is on record; this report frees the section as if it had come back.
reason-arrival-revoked = {$element}: the arrival of train {$train} (entry {$number}) is void, and the train holds again what it freed.
reason-danger-ended = It is not proven that the danger declared on {$time} is over.
reason-counters-reset = {$element}: it is not proven that its control sections are clear.

## Alarms

alarm-danger = DANGER: stop every train
alarm-unauthorised-movement = Train {$train}: movement outside its consent
alarm-contact-lost = Train {$train}: out of contact
alarm-overdue = {$has_train ->
        [yes] Train {$train} is overdue
       *[no] {$element}: the closure should have ended
    }
alarm-crossing-failed = {$element} is not working
alarm-crossing-emergency = {$element}: emergency state, call maintenance
alarm-closed-too-long = {$element} has been warning for over 10 minutes
alarm-signal-failed = {$element} has failed
alarm-link-down = {$element}: link lost
alarm-command-unconfirmed = {$element}: the command was not confirmed
alarm-call = Call: {$value}
alarm-over = over

## Journal

event-revision-applied = The line is worked on the revision of {$date}.
event-supervision-set = {$has_list ->
        [yes] Faults come by telephone: {$list}.
       *[no] Every crossing supervised at this desk is wired to it.
    }
event-exercise-reset = A new exercise begins.
event-warnings-confirmed = Acknowledged: {$list}
event-duty-taken = Duty taken by {$person}{$has_from ->
        [yes] , in a takeover from {$from}
       *[no] {""}
    }.
event-duty-left = Duty left by {$person}.
event-train-added = Train {$train} entered {$at}{$has_track ->
        [yes] , track {$track}
       *[no] {""}
    }{$branch ->
        [yes] , from the branch line
       *[no] {""}
    }{$has_particulars ->
        [yes] {" "}({$particulars})
       *[no] {""}
    }.
event-train-amended = Train {$train}: particulars changed{$has_particulars ->
        [yes] {" "}({$particulars})
       *[no] {""}
    }.
event-train-renumbered = Train {$train} goes on as {$number}.
event-train-ended = Train {$train} ended {$at}{$has_track ->
        [yes] , vehicles stabled on track {$track}
       *[no] {""}
    }{$branch ->
        [yes] , gone to the branch line
       *[no] {""}
    }.
event-vehicles-removed = {$element}: the stabled vehicles are gone.
event-delay-reported = Train {$train}: {$minutes} min late ({$text}).
event-call-standing = {$train} calls {$from}.
event-call-left = {$train} calls to say that it has left {$from}.
event-fault-called = {$element}: {$faulty ->
        [yes] a caller reports a fault
       *[no] a caller says that the fault is gone
    }.
event-call-ended = {$train} hung up.
event-train-offered = {$incoming ->
        [yes] {$station} offers train {$train}.
       *[no] Train {$train} offered to {$station}.
    }
event-train-accepted = {$incoming ->
        [yes] Train {$train} accepted from {$station}.
       *[no] {$station} accepts train {$train}.
    }
event-train-refused = {$incoming ->
        [yes] Train {$train} from {$station} refused
       *[no] {$station} refuses train {$train}
    } ({$text}).
event-clearance-given = Clearance to {$station}: {$train} is {$at}.
event-consent-granted = Consent no. {$number}: {$has_pmd ->
        [yes] PMD no. {$pmd},{" "}
       *[no] {""}
    }{$train} {$from} {$goal}{$has_track ->
        [yes] , track {$track}
       *[no] {""}
    }{$has_pmd ->
        [yes] , until {$time}
       *[no] {""}
    }.
event-consent-read-back = {$train} read back consent no. {$number}.
event-consent-withdrawn = Consent no. {$number} of train {$train} withdrawn.
event-limit-extended = {$train}: new time limit {$time}.
event-departure-reported = {$train} departed {$from}{$outside ->
        [yes] , WITHOUT CONSENT
       *[no] {""}
    }.
event-arrival-reported = {$train} arrived {$at}{$has_track ->
        [yes] , track {$track}
       *[no] {""}
    }{$outside ->
        [yes] , OUTSIDE ITS CONSENT
       *[no] {""}
    }.
event-arrival-repeated = {$train} {$at} (a repeated report).
event-arrival-revoked = The arrival that brought train {$train} {$to} (entry {$number}) is taken back.
event-position-reported = {$train} at km {$km}{$outside ->
        [yes] , OUTSIDE ITS CONSENT
       *[no] {""}
    }.
event-turn-reported = {$train} turns back{$outside ->
        [yes] , OUTSIDE ITS CONSENT
       *[no] {" "}at km {$km}
    }.
event-contact-lost = No contact with train {$train}{$has_list ->
        [yes] ; it now also holds: {$list}
       *[no] {""}
    }.
event-contact-restored = Contact with train {$train} restored.
event-shunting-granted = {$train}: shunting {$at} until {$time}{$has_to ->
        [yes] , also past the boundary on the way {$to}
       *[no] {""}
    }.
event-shunting-read-back = {$train} read back the consent to shunt.
event-shunting-ended = {$train} ended shunting {$at}{$has_track ->
        [yes] , track {$track}
       *[no] {""}
    }.
event-closure-planned = {$element}: closure planned {$from} – {$until} ({$text}).
event-planned-closure-cancelled = {$element}: planned closure cancelled.
event-closure-started = {$element} closed{$has_until ->
        [yes] {" "}until {$until}
       *[no] {""}
    } ({$text}).
event-closure-ended = {$element}: closure ended.
event-order-issued = {$order} for train {$train}: {$list}
event-order-read-back = {$train} read back order no. {$number}.
event-order-cancelled = Order no. {$number} of train {$train} cancelled{$has_text ->
        [yes] {" "}({$text})
       *[no] {""}
    }.
event-meet-completed = Trains {$train} and {$other} have met {$at}.
event-keys-issued = Key set {$set} issued {$at} to train {$train}.
event-keys-returned = Key set {$set} handed in {$at}{$has_train ->
        [yes] , by train {$train}
       *[no] {""}
    }.
event-label-placed = {$element}: label “{$text}”.
event-label-removed = {$element}: label “{$text}” removed.
event-field-command-sent = {$element}: command to {$action}.
event-field-command-confirmed = {$element}: command confirmed ({$action}).
event-field-command-expired = {$element}: command not confirmed ({$action}).
event-indicated = {$element}: {$text}.
event-lighting-indicated = Lighting {$at}: {$text}.
event-fault-reported = {$element}: fault reported.
event-fault-cleared = {$element}: the reported fault is mended.
event-alarm-raised = Alarm – {$alarm}.{$has_call ->
        [yes] {" "}{$call}.
       *[no] {""}
    }
event-alarm-ended = Over – {$alarm}.
event-alarm-acknowledged = Alarm acknowledged – {$alarm}.
event-danger-declared = DANGER declared{$has_text ->
        [yes] {" "}({$text})
       *[no] {""}
    }.
event-danger-ended = Danger ended.
event-note-added = Note{$has_train ->
        [yes] {" "}on train {$train}
       *[no] {""}
    }: {$text}
event-entry-corrected = Correction of entry {$number}: {$text}{$has_time ->
        [yes] {" "}(the right time is {$time})
       *[no] {""}
    }

## Console

relief = Track diagram
life-sign = Blinks while the server answers
stale-server = CONNECTION TO THE SERVER LOST – what you see is stale, and commands are off
stale-database = THE DATABASE IS DOWN – what you see is stale, and commands are off
duty-nobody = Nobody on duty
duty-held = On duty: {$person} since {$time}
off-duty = You are only watching. To work the line, take the duty with the button above.
read-only = Supervisor's view: read-only
next = What is next
next-empty = There is no train on the line.
next-empty-on-duty = There is no train on the line. Enter one with the button above, or by a click on a place.
next-new-train = a new train {$at}
next-has-arrived = reports its arrival {$at}
next-dictate = dictate {$value}
next-shunting = shunting {$at} until {$time}
next-departure = has a consent {$goal}
next-arrival = will report its arrival {$at}{$has_time ->
        [yes] {" "}· {$time}
       *[no] {""}
    }
next-end = ends {$at}
next-consent = {$from} {$to}{$has_time ->
        [yes] {" "}· departs {$time}
       *[no] {""}
    }
next-waits = not yet {$to}. {$text}
next-fault = a fault is reported: {$element}
next-closure = from {$time}: {$element}
phrase-consent = Consent no. {$number} · train {$train} · {$time}
phrase-order = {$order} · train {$train} · {$time}
phrase-shunting = Shunting · {$train} · {$time}
phrase-more = and {$value} more
phrase-keys = To unlock {$at}: {$list}
phrase-orders = Orders in force: {$value}
key-opens = {$name} (key {$key})
check-section = Section free
check-track = Track {$value} free
check-accepted = Accepted by {$station}
check-crossings = Crossings {$value} in order
menu-parts = Other parts:
answer-refused = That is not possible now
answer-queried = Before you go on
answer-risky = A risky command: these conditions are not met
answer-handover = Handover: you are taking on all this
answer-invalid = A value is not right
answer-type = Confirm by typing {$value} and Enter
do-take-duty = Take the duty
do-accept-duty = I accept
do-leave-duty = Hand over
do-declare-danger = DANGER
do-end-danger = End the danger
do-acknowledge = Acknowledge
do-confirm = Confirm
do-record = Record
do-back = Back
do-close = Close
do-show = Show
do-print = Print
do-correct = Correct
do-enter-train = Enter
do-consent = Consent
do-consent-to = Consent {$to}
do-departure = Departure
do-arrival = Arrival
do-arrival-at = Arrival {$at}
do-withdraw = Withdraw the consent
do-read-back = Read back correctly
do-read-back-short = Read back
do-read-back-enter = Read back correctly (Enter)
do-write-order = Write {$value}
do-cancel-order = Cancel {$value}…
do-offer = Offer
do-accepted = Accepted
do-offer-with = Offer: {$station}
do-acceptance-with = Acceptance: {$station}
do-refusal-with = Refusal: {$station}…
do-clearance = Clearance
do-end = End
do-end-with-keys = Keys and end
do-end-shunting = End shunting
do-start = Start
do-lose-contact = Contact lost
do-revoke-arrival = Take back the arrival
do-return-keys = Return key set {$value}
do-issue-keys-and-go = Issue set {$value} and go on
do-report-fault = Enter a reported fault
do-clear-fault = The reported fault is mended
do-clear-signal = Clear the signal
do-stop-signal = Return it to stop
do-lights-on = Platform lights on
do-lights-off = Platform lights off
do-place-card = The place's card
do-history = The crossing's history
do-remove-vehicles = The stabled vehicles are gone
do-end-closure = End the closure
do-extend-closure = Change the closure's end…
do-cancel-plan = Cancel the closure planned for {$value}
do-remove-label = Remove “{$value}”

## Forms

form-add-train = New train
form-amend-train = Particulars
form-renumber-train = Change of number
form-end-train = End the train
form-report-delay = Delay
form-record-refusal = Refusal of the train
form-grant-consent = Another consent
form-grant-pmd = PMD
form-extend-limit = New time limit
form-report-departure = Another departure
form-report-arrival = Another arrival
form-report-position = Position
form-report-turn = Turn
form-grant-shunting = Shunting
form-end-shunting = End of shunting
form-start-closure = Closure
form-plan-closure = Planned closure
form-issue-order = Written order
form-arrange-meet = Meet or overtake
form-cancel-order = Cancel the order
form-issue-keys = Issue keys
form-return-keys = Hand in
form-place-label = Warning label
form-add-note = Note
form-correct-entry = Correction of entry
field-train = Train number
field-element = Element
field-at = Place
field-track = Track
field-length-m = Length (m)
field-driver-phone = Driver's telephone
field-vehicle = Special vehicle (class)
field-long = Long train
field-foreign-driver = Foreign driver
field-from-branch = Comes from the branch line
field-to-branch = Leaves by the branch line
field-number = New number
field-stabled-on = Vehicles stay on track
field-delay-min = Delay (min)
field-reason = Reason
field-station = Station
field-to = To
field-toward = Toward
field-turn-at-m = Turns back at km
field-non-stop = Does not stop at places
field-until = Until
field-from = From
field-siding = Serves the siding
field-into-closure = Work vehicle into the closure
field-time = Time
field-position-m = Front of the train at km
field-beyond = Past the boundary toward
field-order-form = Form
field-crossing-caution = Crossing not working
field-signal-not-worked = Signal not worked
field-entry-track = Entry onto track
field-clear-to = Before turning, run past km
field-with = The other train
field-meet-at = Meet at
field-manner = This train
field-text = Text
field-order = Order
field-set = Key set
field-entry = Entry
placeholder-now = now, or 13:05
placeholder-km = e.g. 12.345
typed-required = must be filled in
typed-bad-value = a train or track number may have only plain letters and digits, and a text at most 500 characters
typed-number = write a whole number
typed-km = write the position in km, such as 12.345
typed-km-ambiguous = the line has that km more than once; add the stretch's mark
typed-km-nowhere = the line has no such km
typed-clock = write the time as 13:05, 13.05, 1305 or +20
typed-date = pick a date and time
typed-no-items = an order needs at least one item

## The typed line

command-line = Command line
typed-line-hint = A train's number, then “at”, “to”, “dep” or “km” · Enter records
typed-line-start = Write a train's number, then “at”, “to”, “dep” or “km”.
typed-line-word = “{$value}” is not understood.
typed-line-place = “{$value}” does not name exactly one place.
typed-line-time = “{$value}” is not a time such as 13:05.
typed-line-time-unused = Only a report takes a time.
typed-line-track = A track follows a place: “to tep track 3”.
reading-add = NEW train {$train} {$at}{$has_track ->
        [yes] , track {$track}
       *[no] {""}
    }
reading-arrival = Train {$train} {$at}{$has_track ->
        [yes] , track {$track}
       *[no] {""}
    }, {$time}
reading-consent = Consent for {$train} {$to}{$has_track ->
        [yes] , track {$track}
       *[no] {""}
    }
reading-departure = Train {$train} left at {$time}
reading-position = Train {$train} at km {$km}, {$time}
typed-line-one-time = Write one time only, and the next report apart.
typed-route-hint = A signal and an end, such as “L 1”; also PN, PC, RC, STUJ, SMER
reading-direction = Line direction {$from} {$to}

## Help

help = Help
cross-signs = Cross signs
legend-free = free
legend-consent = consent given; a dashed box: the train is not here yet
legend-occupied = occupied, by report
legend-shunting = shunting
legend-lost = out of contact, or no communication (?)
legend-goods = goods or stub track
legend-labelled = warning label (⚑)
legend-closed = closure (✕)
legend-open = crossing open; it blinks during the warning
legend-shut = crossing closed
legend-signal = signal: stop, proceed
legend-marks = At a crossing: POR failed, NS emergency state, UZ closed by hand, NOT emergency-open, DK traffic quiet, AN annulment, … command sent. A dashed crossing is not supervised from here. ■ marks stabled vehicles.
help-keys = Keyboard
help-arrival = arrival; this also enters a new train
help-consent = a consent, here to track 2
help-both = the arrival and the next consent
help-departure = a departure, here entered late
help-position = the train's position
help-enter = on an empty line: read back correctly
help-escape = closes a menu
help-arrows = the diagram's elements; Enter opens the menu
help-complete = completes the word, or the whole expected call
help-mute = mutes the sound for 5 minutes; a new alarm brings it back
help-next-line = the next line whose duty you have
help-route = a train route from signal L to track 1
help-exit-route = a departure route, with the line's direction
help-call-on = an emergency route with a call-on
help-cancel = cancels a route
help-direction = the line's direction

## Graph and books

graph = Train graph
graph-caption = The legend is not official. A digit by a line is the minute's last; ✱ marks a corrected time.
invented-timetable = invented timetable
graph-plan = plan
graph-actual = actual
graph-presumed = no departure
graph-forecast = forecast
graph-pmd = PMD
graph-outside = no consent
graph-consent = consent
graph-shunting = shunting
graph-closure = closure
day = Day
day-before = The day before
day-after = The day after
today = Today
search = Search
written-at = written {$value}
book-journal = Journal
book-phone = Telephone book
book-keys = Register of key sets
book-orders = Written orders
book-traffic = Traffic book
book-with-field = with field indications
book-empty = No entries.
keys-spare = spare
keys-off-line = off the line
traffic-refused = Refused at {$time}: {$text}.
column-number = No.
column-time = Time
column-entry = Entry
column-by = Account
column-line = Line
column-order = Order
column-wording = Wording
column-train = Train
column-direction = Direction
column-offer = Offer
column-acceptance = Acceptance
column-departure = Departure
column-arrival = Arrival
column-clearance = Clearance
column-track = Track
column-notes = Notes
book-traffic-de = Zugmeldebuch
column-train-de = Zug
column-direction-de = Richtung
column-offer-de = Angebot
column-acceptance-de = Annahme
column-departure-de = Abfahrt
column-arrival-de = Ankunft
column-clearance-de = Rückmeldung
column-track-de = Gleis
column-notes-de = Vermerke
card-boundary = Boundary
card-call-sign = Call sign
card-entry-tracks = Entry tracks
card-reporting = Must report on the way
card-branch = Branch line
card-bus = Replacement bus
card-equipment = Equipment
card-shunting = Shunting
card-use = Use
card-length = Length
card-platform = Platform
card-keys = Keys
card-for-meets = also for meets
card-points = Points
card-normal = Normal track
card-lock = Lock
card-key-types = Key types
card-halts = Halts
card-halt = Halt

## Crossings

crossings-state = State now
crossings-count = Closures
crossings-total = In all
crossings-longest = Longest
crossings-warning = Warning from
crossings-closed = Closed
crossings-opened = Opened
crossings-duration = Duration
crossings-by-hand = by hand
crossings-faults = Fault log of the last 31 days
crossings-fault = Fault
crossings-acknowledged = Acknowledged
crossings-lasts = lasts

## Training

instructor = Instructor
instructor-clock = Clock
instructor-traffic = Traffic
instructor-start = Start the drivers
instructor-start-automatic = Start them with the automatic dispatcher
instructor-stop = Stop the drivers
instructor-reset = Clear trains, labels and faults
instructor-faults = Equipment: its real state, faults and buttons
fault-none = in order
fault-emergency = emergency state
fault-failed = failed
fault-link-down = link down
fault-miscount = miscount
fault-dead-treadle = dead treadle
button-train = Train
button-shunt = Shunt
button-close = Close
button-cut-out = VP
button-release = release
instructor-vehicle = Vehicle
instructor-vehicle-from = from km
instructor-vehicle-to = to km
instructor-drive = Set it running
clock-pause = Pause
instructor-drivers = Drivers
instructor-hold = hold for {$value} min
instructor-cut-contact = cut contact
instructor-restore-contact = restore contact

## Timetables, the replay and statistics

tab-timetable = Timetable
tab-replay = Replay
tab-statistics = Statistics
flaw-runs-back-in-time = {$value} is earlier than the time before it
flaw-not-onward = {$value} is not further along the run
flaw-not-booked = the timetable has nothing to change for train {$value}
item-no-meet = Your meet with train {$train} is cancelled.
reason-booked-meet-missed = {$element}: train {$train} is booked to wait here for train {$text}, which is not on the line. Cancel the meet by a PvD3.
reason-booked-meet-dropped = {$element}: the meet of train {$train} with train {$text} will no longer be booked. Tell the driver.
reason-trains-locked = {$element}: the trains would lock each other. There would be nowhere left to meet train {$train}.
reason-other-than-booked-track = {$element}: train {$train} is booked onto track {$text}.
event-timetable-imported = A new timetable for {$period}; runs: {$count}.
event-train-timed = Train {$train} booked by hand for {$period}.
event-train-cancelled = Train {$train} cancelled for {$period}.
event-train-restored = The changes by hand to train {$train} for {$period} were dropped.
event-train-booked = {$has_time ->
        [yes] {$train} runs as booked from {$time}.
       *[no] {$train} is not in the timetable.
    }
train-booked = booked: {$value}
next-booked = {$from} {$to} · departs {$time}
next-to-halt = to km {$km} and back · departs {$time}
next-meet-late = {$train} would wait for {$other} {$at}. Final delays: {$list} min
next-meet-lost = the meet of {$train} and {$other} can no longer be kept
next-meet-moved = move it {$to}: {$list} min
do-move-meet = Write PvD3
do-extra-train = Extra train…
do-edit = Edit…
do-cancel-train = Cancel…
do-restore = Undo
do-preview = Preview
do-import = Put this timetable into effect
form-book-train = A train's timetable
form-book-train-hint = Give times for at least two places. The direction and the passing times follow from them.
form-cancel-train = Cancel a train
field-category = Category
field-date = Date
field-last-date = Until
field-days = Days (such as 1-5, X, 6+)
field-calls = Times
field-no-meet = Cancel the meet with train
field-on-graph = On the graph at km
typed-track = the place has no such track
typed-back-in-time = the time is earlier than at the place before
column-written = Written
graph-conflict = Conflict
graph-overfull = Overfull place
graph-zoom-in = Zoom in
graph-zoom-out = Zoom out
graph-print-from = Print A3 from hour
graph-print-to = to
graph-hint = Drag to pan; Ctrl and the wheel zoom. Click a line for the train's entries.
graph-hint-note = Double-click within the last 12 hours to place a note.
replay-duty = on duty: {$value}
replay-not-live = recording
statistics-empty = No booked train reached the end of its run in this period.
statistics-arrivals = trains reached their ends
statistics-on-time = on time, within 5 minutes
statistics-mean = mean delay
statistics-by-day = Trains by day; those over 5 minutes late in red
statistics-by-delay = Trains by their final delay
statistics-crossings = Availability of crossings
statistics-faults = Faults
statistics-unavailable = Failed or with no link
statistics-available = Available
timetable-valid = valid {$value}
timetable-empty = No train is booked for this day. An admin uploads the timetable.
timetable-cancelled = cancelled
timetable-by-hand = by hand
import-file = New (CSV, XLSX, CZPTT, GTFS)
import-valid-from = valid from
import-reading = Reading the file…
import-preview = Nothing has changed yet. The preview shows {$value}.
import-checked-to = Conflicts were searched for only up to {$value}.
import-trains = Trains
import-conflicts = Conflicts
import-unknown-places = Unknown places
import-meets = Meets and overtakes
import-skipped = Skipped rows
import-row = row {$value}
import-empty = the file is empty.
import-unknown-format = this is not CSV, XLSX, CZPTT or GTFS. Save an old XLS workbook as XLSX.
import-damaged = the file is damaged ({$value}).
import-too-large = the file is larger than {$value} MiB.
import-too-large-unpacked = the file unpacks to more than {$value} MiB.
import-too-many-trains = the file has too many rows, or more than {$value} runs on this line.
import-no-header = there is no header with the columns train, place, arrival and departure.
import-missing = {$value} is missing.
import-unclosed-quote = a quotation mark is not closed, or the row has no end.
import-bad-train = “{$value}” is not a train number.
import-bad-time = “{$value}” is not a time. Write it as 6:04, 06:04:30 or 24:21.
import-bad-days = “{$value}” are not running days. Write them as 1-5, X or 6+.
import-bad-value = a wrong value: {$value}.
import-back-in-time = {$value} is earlier than the same train's time before it.
import-no-trains = no train in the file runs on this line in the given period.{$has_value ->
        [yes] {" "}Unknown places: {$value}.
       *[no] {""}
    }
import-time-jump = {$value} is 12 hours or more after the same train's time before it.
import-lone-row = the row does not follow on from the others of train {$value}. Put them in running order.
import-only-buses = the file has only replacement buses on this line.
import-crowded = more than {$value} trains would be on the line at once.
import-wide-encoding = the file is in UTF-16. Save it as UTF-8.
skipped-title = a title or remark
skipped-unknown-place = the place is not on the line
skipped-unknown-track = an unknown track; the time stands
skipped-no-time = no time
skipped-not-on-line = the train does not run on the line
skipped-not-in-period = it does not run in the period
skipped-bus = a replacement bus
skipped-repeated = the same run again
skipped-other-file = another kind of file
skipped-unknown-service = the exception has no effect, as no trip or calendar has its service_id

## Signalled stations

tab-routes = Locking table
routes-derived = Derived from the track plan. It is not the approved annex of the station's regulation.
routes-route = Route
routes-points = Points
routes-free = Must be free
routes-approach = Approach
routes-closes = Closes PZS
routes-proves = PZS ready on the line
routes-excludes = Excludes routes
element-zone = zone {$value}
place-kind-signalled = remote-controlled station
lock-motor = point machine
signal-kind-entry = entry signal
signal-kind-exit = exit signal
occupancy-free = free
occupancy-occupied = occupied
occupancy-unknown = no indication
lie-normal = lies normal
lie-reverse = lies reverse
lie-unknown = no end position
route-to-track = to track {$value}
route-kind-train = train route
route-kind-shunt = shunting route
route-kind-emergency = emergency route
route-phase-setting = being set
route-phase-clear = signal clear
route-phase-stopped = signal at stop
route-phase-used = in use
route-released-at = released at {$value}
is-held = held: an emergency lock, or at stop
is-reported-clear = a driver has reported it clear
line-direction = line direction: {$value}
indication-held = closed by a route
field-action-show-proceed = show proceed
field-action-show-shunt = show shunt
field-action-show-call-on = show call-on
field-action-throw-normal = throw normal
field-action-throw-reverse = throw reverse
field-action-hold-closed = close for a route
field-action-release-hold = end the closing for a route
do-train-route = Train route {$goal}
do-shunt-route = Shunting route {$goal}
do-emergency-route = Emergency route {$goal}
do-queue-route = Queue a train route {$goal}
do-queue-shunt = Queue a shunting route {$goal}
do-renew = Clear again
do-cancel-route = Cancel the route
do-release-route = Release in emergency
do-hold-signal = Hold at stop
do-free-signal = Lift the hold
do-throw-normal = Throw normal
do-throw-reverse = Throw reverse
do-in-emergency = {$value} in emergency
do-lock-points = Emergency lock
do-unlock-points = Lift the emergency lock
do-line-direction = Set the line's direction {$to}
do-reset-block = Reset the block
do-move-train = Move the number: {$value}
do-accept-train = Give the line
do-resume-queue = Go on
do-drop-queued = Drop
do-vop-on = Switch the control off
do-vop-off = Switch the control on
next-needs-direction = needs the line's direction
next-needs-entry = needs a route into a track
next-needs-exit = needs a route out
next-departs = departs {$value}
next-queued = queued {$goal}{$has_text ->
        [yes] {" "}· stopped: {$text}
       *[no] {""}
    }
form-report-crossing-clear = Report that the crossing is clear
field-driver = The driver's surname
flaw-no-such-route = no route of this kind leads from here to {$value}
alarm-signal-passed-at-danger = VNPN: {$element} was passed at danger
alarm-signal-dropped = {$element} has gone to stop
alarm-points-not-detected = {$element}: no end position
alarm-block-fault = {$element}: block fault
alarm-queue-stopped = the queue has stopped at {$element}
reason-zone-occupied = {$element}: occupied.
reason-zone-unknown = {$element}: not known to be free.
reason-block-fault = {$element}: block fault. A vehicle vanished without leaving the line.
reason-departure-set = {$element}: a departure is set onto the line.
reason-route-conflict = {$element}: a route set from here is in the way.
reason-route-entered = {$element}: the route has been entered; only an emergency release is left.
reason-route-being-released = {$element}: the route is already being released.
reason-signal-not-at-stop = {$element} has not gone to stop.
reason-wrong-line-direction = {$element}: the line's direction is not set this way.
reason-points-in-route = {$element}: locked by a route.
reason-points-held = {$element}: under an emergency lock.
reason-points-not-detected = {$element}: no end position.
reason-points-lie-wrong = {$element}: lying the wrong way.
reason-signal-held = {$element} is held at stop.
reason-signal-not-ready = {$element} has failed, or does not show its aspect.
reason-command-pending = {$element}: the last command has not been confirmed yet.
reason-no-interlocking = This line has no interlocking.
reason-worked-by-routes = This line is worked by signals, not by consents and reports.
reason-quiet-only-in-group = {$element}: traffic quiet is switched for the whole section.
reason-crossing-in-unnamed-use = {$element}: a route leads over it, or a vehicle may be approaching.
reason-crossing-not-ready = {$element} is not ready.
reason-crossing-annulled = {$element} is in annulment.
reason-crossing-not-closed = {$element} is not closed.
reason-no-route = {$element}: no route is set from here.
reason-not-held = {$element}: there is no hold to lift.
reason-open-route = {$element}: a route is set.
reason-open-hold = {$element}: an emergency lock or a hold.
reason-open-queued-route = {$element}: a route is queued.
reason-fault-ahead = {$element}: a fault has been reported. Tell the driver.
reason-shunting-before-train = Shunting must end in good time before {$has_train ->
        [yes] train {$train}
       *[no] a train
    }, expected {$time}.
reason-least-return-time = {$element}: the PMD may not come back sooner than {$number} s.
reason-unmet = Not met: {$text}
reason-call-on = {$element}: the call-on signal. You answer for the route's safety.
reason-emergency-release = {$element}: the route is released in {$number} s, whatever stands in it.
reason-hold-lifted = {$element}: make sure that the reason for the hold has gone.
reason-block-reset = {$element}: make sure that the last movement has arrived whole and the line is clear.
reason-pmd-ended-by-hand = This ends PMD {$train}. Make sure that it has cleared the line.
event-route-set = {$kind} from {$name} {$goal}.
event-route-approached = Route from {$name} {$goal}: its approach is occupied.
event-route-cleared = {$name} is clear {$goal}.
event-route-stopped = {$name} to stop.{$has_list ->
        [yes] {" "}{$list}
       *[no] {""}
    }
event-route-renewed = {$name}: to clear again {$goal}.
event-route-entered = Route from {$name} {$goal}: {$element} reached.
event-route-release = The {$emergency ->
        [yes] emergency release
       *[no] cancellation
    } of the route from {$name} {$goal} runs until {$time}.
event-route-released = Route from {$name} {$goal}, released: {$list}.
event-route-queued = Queued: {$element}, {$goal}.
event-queued-route-removed = Taken from the queue: {$element}.
event-queue-stopped = {$has_list ->
        [yes] The queue has stopped. {$list}
       *[no] The queue goes on.
    }
event-hold-set = {$element}: hold {$held ->
        [yes] put on
       *[no] lifted
    }.
event-line-direction-set = {$element}: direction set {$to}.
event-block-fault-set = {$element}: {$faulty ->
        [yes] block fault
       *[no] block reset
    }.
event-crossing-reported-clear = {$element} is clear, as reported by driver {$person}.
event-crossing-report-voided = {$element}: the report that it is clear no longer holds.
event-train-moved = {$train} moved to track {$track}.
event-detection-indicated = {$element}: {$text}.
legend-station-consent = locked by a train route
legend-station-occupied = occupied
legend-held = emergency lock or route
help-routes = A route is two clicks: the signal, and then its track or the next station. The box over the line shows its direction and the crossings' summary: P readiness, A annulment, U closed.

## Rights, tokens and the audit

own-account = My account
account-lines = Lines
account-rights = Rights
account-access = Access
account-disabled = disabled
account-current = Current password
account-label = Purpose
account-scope = Scope
account-valid-days = Valid for (days)
account-saved = The change is saved.
account-has-duties = The account is on duty ({$value}). It keeps the duty until somebody takes it over.
lines-all = all lines
lines-none = no line
lines-only-listed = Only chosen lines
right-none = no access
right-watch = watch only
right-work = as its role
scope-read = read only
scope-work = read and send commands
scope-full = all that the account may
password-ends-sign-ins = A new password ends the account's other sign-ins and tokens.
password-changed = The password is changed.
disabling-ends-sign-ins = Disabling ends its sign-ins, tokens and open consoles at once.
sign-ins = Sign-ins and tokens
sign-ins-none = The account is not signed in anywhere.
sign-in-browser = browser
sign-in-token = API token
sign-in-this = this sign-in
sign-in-ended = The sign-in is ended.
token-new = New API token
token-created = Copy the token now; it will not be shown again:
column-address = Address
column-since = Since
column-expires = Expires
do-save-rights = Save the rights
do-set-password = Change the password
do-disable-account = Disable the account
do-enable-account = Enable the account
do-create-token = Create the token
do-end-sign-in = End
audit = Audit
audit-subtitle = Sign-ins and the acts of admins, newest first. Entries cannot be changed or removed.
audit-older = Older
audit-on-server = on the server
audit-signed-in = Signed in
audit-sign-in-failed = Failed sign-in
audit-sign-in-throttled = Sign-ins throttled
audit-sign-in-ended = Sign-in ended
audit-account-created = Account created
audit-account-changed = Account changed
audit-timetable-imported = Timetable imported
audit-clock-advanced = Clock set
audit-instructed = Instructor's command
audit-restored = Database restored from a backup
audit-revision-scheduled = Revision uploaded
audit-revision-withdrawn = Revision withdrawn
audit-exercise-started = Exercise started
audit-line-copied = Line copied
audit-copy-closed = Copy closed

## Paper

tab-paper = Going to paper
do-print-paper = Print the state
paper-hint = Ctrl+P on the console prints the same, even with the server down.
paper-as-of = As of {$value}
paper-movements = Trains, consents and shunting
paper-held = Sections and tracks occupied or given
paper-others = Closures, labels, keys and faults
paper-alarms = Alarms
paper-from-now = Further entries (add them to the journal afterwards)
paper-none = none
paper-order = {$name} for train {$train}{$read_back ->
        [yes] {""}
       *[no] {" "}(not read back yet)
    }:
chain-head = Journal head: {$value}

## Several lines, sounds and the guide

sound-on = Sound
sound-muted = Muted
sound-blocked = Turn sound on
own-lines = Your other lines
summary-stale = stale
summary-calls = Drivers calling
summary-trains = Trains: {$value}
overview-empty = Your account has no line. Ask an admin.
do-open-console = Open the console
tab-wall = Graph for a second monitor
wall-hint = Opens the graph in a window of its own, for a second monitor
guide = Guide
guide-duty = Welcome. You will give your first consent. First take the duty, at the top right.
guide-accept = This is what you take over: trains, consents and keys. Confirm it.
guide-call = The highlighted button is the next step for the train that is calling. Press it until the train has its consent.
guide-wait = Nobody is waiting just now. A driver will call soon, and that row will turn yellow.
guide-read-back = You say the green phrase on the telephone. When the driver has repeated it, press Enter.
guide-done = Done: the section is green, and the train's. F1 shows the legend, and the Exercise tab has six tasks.
do-skip-to-call = Skip the wait
do-close-guide = Close the guide

## Revisions

tab-revisions = Revisions
do-download-line = Download the line file
do-withdraw-revision = Withdraw this revision
do-schedule-revision = Put into effect from {$value}
revision-coming = Revision from {$value}
revision-none-coming = No revision is waiting.
revision-new = A new revision
revision-file = The edited line file (TOML)
revision-preview = Nothing has changed yet.
revision-hindered = It could not take effect now. It waits while these are in its way: {$value}.
revision-subject = What
revision-field = Field
revision-from = Now
revision-to = New
revision-added = is added
revision-removed = is removed
revision-changed = changes
revision-same = The file describes the line just as it is.
event-revision-scheduled = A revision of the line was uploaded, for {$date}.
event-revision-withdrawn = The revision of the line for {$date} was withdrawn.

## Exercises

tab-exercise = Exercise
class = Classroom
class-subtitle = Each trainee works a copy of the line. The clock is shared.
class-copies = Trainees
class-trainee = Trainee
class-faults = Faults and delays
class-empty = Nobody has a copy of a line yet.
class-new-copy = A new copy of a line
class-trainee-hint = A trainee needs a dispatcher's account.
class-start-all = An exercise for everybody
class-start-all-hint = It starts on every copy of the line that it is written for, and clears what is there.
do-copy-line = Make the copy
do-close-copy = Close
class-close-hint = Its journal and debriefs are kept, and come back when the trainee is given this line again.
do-start-exercise = Start the exercise
exercise-new = A new exercise
exercise-earlier = Other runs on this line:
exercise-elsewhere = On other lines:
exercise-none = There is no exercise for this line.
exercise-clears = An exercise clears the line's trains, labels, faults and timetable.
exercise-ask = An instructor starts an exercise, or a trainee on a copy of their own.
debrief = Debrief
debrief-score = {$value} reached
debrief-caused-all = delay caused
debrief-slowest = slowest answer to an alarm
debrief-refusal-count = refused commands
debrief-last-arrival = Last arrival
debrief-delay = Delay
debrief-imposed = Set by the exercise
debrief-caused = Caused
debrief-answered = acknowledged in {$value} s
debrief-unanswered = not acknowledged
debrief-refusals = Refused commands
debrief-warnings = Warnings confirmed
