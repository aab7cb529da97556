# Czech. `$has_NAME` is yes when `$NAME` is given. `$from`, `$to` and `$at` bring their own preposition.

## Frame

language = Česky
tagline = Pracoviště dirigujícího dispečera
not-certified = Dirigent není schválené zabezpečovací zařízení. Kontroluje rozhodnutí dispečera, vlak nezastaví. Znění hovorů ani značky grafikonu nejsou úřední.
not-certified-short = Není zabezpečovací zařízení
all-lines = Všechny tratě
mode-training = VÝCVIK
mode-demo = UKÁZKA
tab-console = Pult
tab-graph = Grafikon
tab-books = Knihy
tab-line = Trať
tab-crossings = Přejezdy a poruchy
tab-places = Dopravny
article = čl. {$value}
valid-from = platí od {$value}

## Accounts

sign-in = Přihlášení
sign-out = Odhlášení
sign-out-duties = Máte službu: {$value}.
do-sign-in = Přihlásit se
do-sign-out = Odhlásit se
do-leave-and-sign-out = Odevzdat službu a odhlásit se
do-keep-and-sign-out = Odhlásit se a službu si ponechat
demo-accounts = Ukázkové účty
demo-dispatcher = převezme službu a řídí trať
demo-supervisor = jen sleduje
demo-admin = zavádí poruchy a zakládá účty
set-up = První spuštění
set-up-text = Založte účet správce. Tento odkaz potom přestane platit.
accounts = Účty
account-new = Nový účet
account-name = Jméno
account-password = Heslo
account-next-password = Nové heslo (nejméně 8 znaků)
account-new-password = Heslo (nejméně 8 znaků)
account-role = Role
do-create-account = Založit účet
role-admin = správce
role-dispatcher = dispečer
role-supervisor = dohled
role-integration = jiný systém

## Problems

problem-title = Nepodařilo se
problem-wrong-password = Jméno nebo heslo nesouhlasí.
problem-unauthorised = Nejste přihlášeni, nebo přihlášení vypršelo.
problem-forbidden = K tomu nemá váš účet právo.
problem-cross-site = Požadavek nepřišel z této aplikace. Načtěte stránku znovu.
problem-not-found = Nenalezeno: {$value}
problem-method = Tato adresa takovou metodu nepřijímá.
problem-malformed = Požadavek nelze přečíst: {$value}
problem-too-large = Požadavek je větší než {$value} bajtů.
problem-unavailable = Databáze není dostupná, povel nebyl potvrzen. Po obnovení zkontrolujte deník.
problem-busy = Server je přetížen. Zkuste to za chvíli.
problem-internal = Vnitřní chyba serveru. Podrobnosti jsou v jeho protokolu.
problem-unreachable = Server neodpovídá. Než povel zopakujete, zkontrolujte v deníku, zda nebyl zapsán.
problem-refused = Povel byl odmítnut.
problem-unconfirmed = Povel je třeba potvrdit.
problem-name-taken = Jméno {$value} už je obsazeno.
problem-bad-name = 1 až 40 písmen, číslic nebo znaků . _ - @
problem-bad-password = 8 až 200 znaků
problem-key-reused = tento klíč už patří jinému povelu
problem-bad-key = 1 až 200 znaků ASCII
problem-not-gateway = prvek {$value} není v souboru pracoviště přidělen tomuto účtu
problem-wrong-reading = stav prvku {$value} se udává tímto polem
problem-unknown-type = neznámý povel {$value}
problem-throttled = Příliš mnoho nezdařených přihlášení. Zkuste to za {$value} s.
problem-too-fast = Příliš mnoho požadavků. Zkuste to za {$value} s.
problem-too-many-connections = Server nepřijímá další spojení. Zkuste to za {$value} s.
problem-disk-full = Disk databáze je plný, nic nebylo zapsáno. Přejděte na papír a volejte správce.
problem-lines-stale = Počet tratí, jejichž stav může být zastaralý: {$value}
problem-not-leading = Spojení s venkovním zařízením této trati má jiný server.
problem-unknown-line = trať {$value} tato databáze nezná
problem-admin-with-lines = správce má vždy všechny tratě
problem-last-admin = Nezbyl by žádný správce.
problem-not-the-password = nesouhlasí
problem-too-slow = Požadavek nedorazil včas celý.
problem-at-line = řádek {$value}
problem-line-file-too-large = soubor trati smí mít nejvýše {$value} MiB
problem-other-line = soubor popisuje trať {$value}
problem-other-zone = časové pásmo trati nelze změnit
problem-later-amendment = soubor obsahuje změnu až od {$value}; zvolte toto nebo pozdější datum
problem-not-a-trainee = {$value} není účet dispečera
problem-too-many-copies = otevřených kopií může být nejvýše {$value}; nejprve některou uzavřete
problem-no-exercise = pro tuto trať není cvičení {$value}
do-back-to-console = Zpět na pult
flaw-unknown-train = vlak {$value} není na trati
flaw-unknown-place = dopravna {$value} na trati není
flaw-unknown-track = kolej {$value} v této dopravně není
flaw-unknown-element = prvek {$value} na trati není
flaw-unknown-siding = vlečka {$value} na trati není
flaw-unknown-key-set = souprava klíčů {$value} neexistuje
flaw-unknown-number = číslo {$value} tu není otevřeno
flaw-wrong-kind-of-element = pro prvek {$value} tento povel neplatí
flaw-not-a-station = {$value} není obsazená stanice
flaw-not-a-neighbour = {$value} není sousední dopravna
flaw-same-place = vlak už v dopravně {$value} stojí
flaw-same-train = vlak {$value} se nemůže setkat sám se sebou
flaw-off-the-line = poloha {$value} m leží mimo trať
flaw-outside-section = poloha {$value} m neleží na širé trati tohoto oddílu
flaw-in-the-past = čas {$value} už minul
flaw-in-the-future = čas {$value} ještě nenastal
flaw-too-far-ahead = čas {$value} je příliš daleko
flaw-too-long-ago = čas {$value} je příliš dávno
flaw-out-of-order = musí následovat až po poli {$value}
flaw-out-of-range = musí být v rozsahu {$value}
flaw-required = chybí{$value}

## Elements

element-halt = zastávka {$value}
element-section = oddíl {$value}
element-track = kolej {$name} {$at}
element-points = výhybka {$name} {$at}
element-derailer = výkolejka {$name} {$at}
element-signal = návěstidlo {$name} {$at}
element-pzs = PZS km {$value}
element-crossing = přejezd km {$value}
place-kind-d3 = dopravna D3
place-kind-adjacent = přilehlá stanice
place-kind-dispatching = dirigující stanice
track-kind-running = dopravní
track-kind-goods = manipulační
track-kind-stub = kusá
signal-kind-covering = krycí návěstidlo
signal-kind-distant = předvěst
signal-kind-spring-points = návěstidlo samovratné výhybky
signal-kind-crossing-indicator = přejezdník
signal-kind-shunting = seřaďovací návěstidlo
lock = {$lock}{$has_other ->
        [yes] , v závislosti na {$other}
       *[no] {""}
    }{$has_key ->
        [yes] , klíč {$key}
       *[no] {""}
    }
lock-none = bez zámku
lock-simple = výměnový zámek
lock-both-ways = zámek do obou směrů
lock-control = kontrolní zámek
lock-spring = samovratný přestavník
locked-barrier = uzamčené závory
cross-sign = výstražné kříže
road = komunikace {$value}
supervision-desk = kontrola u dispečera
supervision-station = kontroluje jiná stanice, poruchy se hlásí telefonem
supervision-driver = kontrola jen přejezdníkem, poruchy se hlásí telefonem
supervision-by-hand = bez přenosu indikací, poruchy se hlásí telefonem
position-open = otevřen
position-warning = výstraha
position-closed = uzavřen
position-unknown = poloha neznámá
health-ok = v pořádku
health-emergency = nouzový stav
health-failed = poruchový stav
health-unknown = stav neznámý
aspect-stop = Stůj
aspect-proceed = Volno
aspect-shunt = Posun dovolen
aspect-call-on = přivolávací návěst
aspect-unknown = bez indikace
indication-lost = bez komunikace
indication-unreliable = poruchový stav: indikace si odporují nebo kmitají
indication-closed-by-hand = uzavřen ručně
indication-emergency-open = nouzově otevřen
indication-quiet = dopravní klid
indication-annulment = anulace
indication-clearing = čeká na přejezd
indication-failed = porucha
lighting = osvětlení: {$value}
lighting-on = svítí
lighting-off = nesvítí
field-action-close = uzavřít přejezd
field-action-cancel-close = zrušit uzavření
field-action-emergency-open = nouzově otevřít
field-action-cancel-emergency-open = zrušit nouzové otevření
field-action-quiet-on = zavést dopravní klid
field-action-quiet-off = zrušit dopravní klid
field-action-reset-axle-counter = resetovat počítač náprav
field-action-clear-signal = postavit na Volno
field-action-stop-signal = přestavit na Stůj
field-action-lights-on = rozsvítit
field-action-lights-off = zhasnout
held-by = drží vlak {$value}
stabled-by = odstavená vozidla od vlaku {$value}
is-free = volno
fault-reported = ohlášena porucha
command-sent = odeslán povel: {$value}
closed-for = výluka: {$text}{$has_until ->
        [yes] , do {$until}
       *[no] {""}
    }

## Trains and orders

train-title = Vlak {$value}
train-stands = stojí {$at}{$has_track ->
        [yes] , kolej {$track}
       *[no] {""}
    }
train-left = odjel {$from} v {$time}
train-at-km = v km {$km}, jede {$from}
train-out-of-contact = bez spojení
train-astray = jede bez souhlasu
train-shunts = posunuje do {$value}
train-keys = klíče: {$value}
train-expected = vlak {$train} s ním počítá {$at}
particular-long = dlouhý vlak
particular-foreign-driver = cizí strojvedoucí
standing-offered = nabídnut
standing-accepted = přijat
standing-refused = odmítnut
goal-and-back = {$has_siding ->
        [yes] na vlečku {$siding} (km {$km})
       *[no] do km {$km}
    } a zpět
order-name = {$form} č. {$number}
order-form-op = Op
order-form-pv = Pv
order-form-pvd3 = PvD3
order-pending = dosud nezopakován
order-cancelled = Zrušen v {$time}{$has_text ->
        [yes] : {$text}
       *[no] {""}
    }
order-issued = Sepsán
order-read-back = Zopakován
order-dispatcher = Dirigující dispečer
order-driver = Strojvedoucí
order-not-official = Výtisk ze systému Dirigent, nikoli úřední tiskopis.
item-crossing-caution = {$element} neúčinkuje, jeďte přes něj se zvýšenou opatrností.
item-signal-not-worked = {$element} se neobsluhuje; se souhlasem k jízdě je smíte minout.
item-entry-track = {$at} vjedete na kolej {$track}; počítejte s vozidly nebo zarážedlem.
item-meet = {$at} křižujete s vlakem {$train}.
item-overtaken = {$at} vás předjede vlak {$train}.
item-overtaking = {$at} předjedete vlak {$train}.
item-caught-up = {$at} vás dostihne vlak {$train}.
item-catching-up = {$at} dostihnete vlak {$train}.
item-clear-to = Před návratem dojeďte celým dílem za km {$km}.
manner-meet = křižuje s vlakem
manner-overtaken = bude předjet vlakem
manner-overtaking = předjede vlak
manner-caught-up = bude dostižen vlakem
manner-catching-up = dostihne vlak

## Obstacles

reason-nobody-on-duty = Službu nikdo nemá. Nejprve ji převezměte.
reason-another-on-duty = Službu má {$person}.
reason-danger-declared = Je vyhlášeno nebezpečí: nelze nic nového dovolit.
reason-duplicate-train = Vlak {$train} už na trati je.
reason-has-consent = Vlak {$train} už má souhlas č. {$number}.
reason-has-left = Vlak {$train} je na cestě.
reason-out-of-contact = S vlakem {$train} není spojení. Obnoví se hlášením o příjezdu.
reason-held = {$element}: drží vlak {$train}.
reason-vehicles-in-closure = {$element}: ve výluce je ještě {$train}.
reason-no-free-track = {$element}: není volná žádná kolej, na kterou lze vjet bez rozkazu.
reason-track-taken = {$element}: drží vlak {$train}.
reason-not-accepted = Stanice {$element} vlak {$train} nepřijala.
reason-reporting-required = {$element}: v tomto směru nelze zrušit ohlašovací povinnost.
reason-staffed-station-on-way = {$element} je obsazená stanice: souhlas v ní musí končit.
reason-waivers-not-used = {$element}: na této trati se ohlašovací povinnost neruší.
reason-crossing-not-working = {$element} neúčinkuje: vlak {$train} musí zopakovat rozkaz Op.
reason-signal-not-working = {$element} má poruchu: vlak {$train} musí zopakovat rozkaz PvD3.
reason-special-track = {$element} není dopravní: vjezd vyžaduje rozkaz.
reason-occupied-track = {$element} je obsazena: vjezd vyžaduje rozkaz.
reason-turn-in-control-zone = {$element} nebude při návratu účinkovat: dojeďte celým dílem za km {$km}, nebo sepište rozkaz.
reason-turn-beyond-crossing = {$element}: návrat zpoza přejezdu vyžaduje PvD3 k dojetí za km {$km}.
reason-turn-beyond-crossing-doubtful = {$element}: návrat zpoza přejezdu vyžaduje PvD3 k dojetí za km {$km}. Tento údaj z nařízení je sporný, ověřte jej.
reason-must-run-on = {$element}: za km {$km} se nelze vracet, jízda musí skončit v příští dopravně.
reason-meet-pending = {$element}: nejprve musí přijet vlak {$train}.
reason-overtake-pending = {$element}: nejprve musí odjet předjíždějící vlak {$train}.
reason-meet-not-moved-yet = {$element}: vlak {$train} tu stále počítá se setkáním. Nejprve musí zopakovat nový PvD3.
reason-meet-not-allowed = {$element}: křižování ani předjíždění zde není dovoleno.
reason-shunting-in-progress = {$element}: posunuje {$train}.
reason-train-approaching = {$element}: může sem vjet vlak {$train}.
reason-shunting-excluded = {$element}: posunuje {$train}, a současný posun zde je zakázán.
reason-closed = {$element}: výluka ({$text}).
reason-second-long-train = V tomto úseku už je dlouhý vlak {$train}.
reason-long-train-meet = {$element}: zde nelze křižovat s dlouhým vlakem (vlak {$train}).
reason-long-train-overtake = {$element}: vlak {$train} nelze předjet, jeden z obou vlaků je dlouhý.
reason-follows-long-train = Za dlouhým vlakem {$train} nesmí nic jet, dokud nedojede na konec úseku ({$element}).
reason-too-long-for-stretch = {$element}: vlak smí měřit nejvýše {$number} m.
reason-too-long-to-shunt = {$element}: posunovat smí vlak do {$number} m.
reason-track-not-for-vehicle = {$element}: vozidlo {$text} sem nesmí.
reason-track-not-for-foreign-driver = {$element}: cizí strojvedoucí smí vjet jen na kolej {$text}, a to zcela volnou.
reason-track-not-through = {$element} není průjezdná.
reason-keys-out = Soupravu {$text} má vlak {$train}.
reason-keys-elsewhere = Souprava {$text} je jinde: {$element}.
reason-keys-off-the-line = Souprava {$text} je uložena mimo tuto trať.
reason-siding-key-missing = {$train} nemá klíč od vlečky {$text}.
reason-not-supported = {$element}: tento povel odsud dát nelze.
reason-no-branch = {$element}: neodbočuje zde žádná trať.
reason-siding-not-in-use = Vlečka {$text} je mimo provoz.
reason-station-shunts-itself = {$element}: posun ve stanici řídí její výpravčí.
reason-crossing-in-use = {$element}: může přes něj jet vlak {$train}, který nemá rozkaz Op.
reason-link-down = {$element}: není spojení se zařízením.
reason-no-consent = Vlak {$train} nemá souhlas.
reason-no-consent-for-signal = {$element}: žádný vlak nemá souhlas k jízdě kolem něj.
reason-nothing-to-read-back = Vlak {$train} nemá co opakovat.
reason-not-shunting = {$train} neposunuje.
reason-not-closed = {$element}: není výluka.
reason-no-label = {$element}: není tu žádný štítek.
reason-no-fault-reported = {$element}: není ohlášena žádná porucha.
reason-keys-not-out = Souprava {$text} už je uložena: {$element}.
reason-no-arrival-to-revoke = Vlak {$train} nemá příjezd, který by ještě šel vzít zpět.
reason-no-danger = Nebezpečí není vyhlášeno.
reason-not-turning = Vlak {$train} nemá před sebou obrat na trati.
reason-no-time-limit = Vlak {$train} nemá souhlas ani posun.
reason-no-vehicles = {$element}: nejsou tu odstavená vozidla.
reason-not-arrived-yet = Vlak {$train} ještě nedojel do sousední dopravny.
reason-limit-reached = Otevřených položek tohoto druhu může být nejvýše {$number}.

## Warnings

reason-duty-takeover = Službu má {$person}. Převzetí bez odevzdání se zapíše do deníku.
reason-open-train = Vlak {$train}, naposledy: {$element}.
reason-open-consent = Vlak {$train} má souhlas č. {$number}, cíl: {$element}.
reason-open-shunting = {$element}: {$train} posunuje do {$time}.
reason-open-order = Vlak {$train} má rozkaz č. {$number}.
reason-open-closure = {$element}: výluka ({$text}).
reason-open-planned-closure = {$element}: plánovaná výluka od {$time} ({$text}).
reason-open-label = {$element}: štítek „{$text}“ ({$person}, {$time}).
reason-open-keys = Soupravu klíčů {$text} má vlak {$train}.
reason-open-vehicles = {$element}: odstavená vozidla od vlaku {$train}.
reason-open-fault = {$element} neúčinkuje.
reason-open-alarms = Výstrahy na pultu: {$number}.
reason-open-danger = Od {$time} je vyhlášeno nebezpečí.
reason-label = {$element}: štítek „{$text}“ ({$person}, {$time}).
reason-reporting-waived = {$element}: ruší se ohlašovací povinnost.
reason-no-keys = Vlak {$train} nemá vydanou soupravu klíčů.
reason-keys-not-returned = Vlak {$train} nevrátil soupravu {$text}; zůstane vedena jako vydaná.
reason-keys-not-here = Souprava {$text} je podle záznamů jinde: {$element}{$has_train ->
        [yes] , u vlaku {$train}
       *[no] {""}
    }.
reason-longer-than-track = {$element} měří jen {$number} m, vlak {$train} je delší.
reason-left-without-consent = Vlak {$train} nemá k tomuto odjezdu souhlas. Není-li to omyl, zapíše se to a vyhlásí výstraha.
reason-arrived-outside-consent = {$element}: vlak {$train} sem nemá souhlas. Není-li to omyl, zapíše se to a vyhlásí výstraha.
reason-arrived-on-other-track = {$element}: vlak {$train} na ni neměl vjet. Není-li to omyl, zapíše se to a vyhlásí výstraha.
reason-position-outside-consent = Km {$km} leží mimo souhlas vlaku {$train}. Není-li to omyl, zapíše se to a vyhlásí výstraha.
reason-turned-outside-consent = Vlak {$train} nemá souhlas k návratu z tratě. Není-li to omyl, zapíše se to a vyhlásí výstraha.
reason-arrived-behind-position = {$element}: vlak {$train} byl naposledy hlášen až za ní, v km {$km}. Tímto hlášením se trať uvolní i tam.
reason-meet-left-open = {$element}: vlak {$train} tu na něj bude čekat, dokud nezrušíte rozkaz č. {$number}.
reason-long-train-meet-ordered = {$element}: s dlouhým vlakem {$train} zde nelze křižovat, souhlas bude odmítnut.
reason-fault-was-reported = {$element}: je ohlášena porucha.
reason-signal-will-stay-at-stop = {$element} zůstane na Stůj: vlak {$train} je smí minout až s rozkazem PvD3.
reason-needs-op = {$element} neúčinkuje; k souhlasu stačí jen rozkaz Op, ne tento.
reason-needs-pvd3 = Bod {$number} platí jen v rozkazu PvD3; v tomto se zapíše bez účinku.
reason-takes-stabled-vehicles = {$element}: nový vlak převezme vozidla odstavená od vlaku {$train}.
reason-stabled-on-running-track = {$element} je dopravní; odstavovat se na ni má jen výjimečně.
reason-closure-planned = {$element}: od {$time} je plánována výluka ({$text}).
reason-shared-closure = {$element}: ve výluce už pracuje {$train}.
reason-shunting-over-failed-crossing = {$element} neúčinkuje; při posunu je nutné přejezd střežit.
reason-consent-withdrawn = Není ověřeno, že strojvedoucí vlaku {$train} ví o odvolání souhlasu č. {$number} a stojí.
reason-order-was-read-back = Není ověřeno, že strojvedoucí vlaku {$train} ví o zrušení rozkazu č. {$number}.
reason-road-unprotected = {$element} nebude varovat silniční provoz, ani když přijede vlak.
reason-train-only-cautioned = {$element}: vlak {$train} jej ještě neminul, má jen rozkaz Op.
reason-no-departure-recorded = Odjezd vlaku {$train} není zapsán; toto hlášení uvolní oddíl, jako by se už vrátil.
reason-arrival-revoked = {$element}: příjezd vlaku {$train} (zápis {$number}) přestane platit a vlak znovu obsadí, co uvolnil.
reason-danger-ended = Není ověřeno, že nebezpečí vyhlášené {$time} pominulo.
reason-counters-reset = {$element}: není ověřeno, že jsou ovládací úseky volné.

## Alarms

alarm-danger = NEBEZPEČÍ: zastavte všechny vlaky
alarm-unauthorised-movement = Vlak {$train}: jízda mimo souhlas
alarm-contact-lost = Vlak {$train}: nemožné dorozumění
alarm-overdue = {$has_train ->
        [yes] Vlak {$train}: uplynula lhůta
       *[no] {$element}: výluka měla skončit
    }
alarm-crossing-failed = {$element} neúčinkuje
alarm-crossing-emergency = {$element}: nouzový stav, volejte údržbu
alarm-closed-too-long = {$element}: výstraha trvá přes 10 minut
alarm-signal-failed = {$element}: porucha
alarm-link-down = {$element}: ztráta komunikace
alarm-command-unconfirmed = {$element}: povel nebyl potvrzen
alarm-call = Volejte: {$value}
alarm-over = pominulo

## Journal

event-revision-applied = Trať se řídí zněním platným od {$date}.
event-supervision-set = {$has_list ->
        [yes] Poruchy se hlásí telefonem: {$list}.
       *[no] Všechna PZS kontrolovaná u dispečera mají přenos indikací.
    }
event-exercise-reset = Začíná nové cvičení.
event-warnings-confirmed = Vzato na vědomí: {$list}
event-duty-taken = Službu přebírá: {$person}{$has_from ->
        [yes] , bez odevzdání; dosud ji měl účet {$from}
       *[no] {""}
    }.
event-duty-left = Službu odevzdává: {$person}.
event-train-added = Vlak {$train} zaveden {$at}{$has_track ->
        [yes] , kolej {$track}
       *[no] {""}
    }{$branch ->
        [yes] , z odbočné tratě
       *[no] {""}
    }{$has_particulars ->
        [yes] {" "}({$particulars})
       *[no] {""}
    }.
event-train-amended = Vlak {$train}: změna údajů{$has_particulars ->
        [yes] {" "}({$particulars})
       *[no] {""}
    }.
event-train-renumbered = Vlak {$train} pokračuje jako {$number}.
event-train-ended = Vlak {$train} ukončen {$at}{$has_track ->
        [yes] , vozidla odstavena na koleji {$track}
       *[no] {""}
    }{$branch ->
        [yes] , odjel na odbočnou trať
       *[no] {""}
    }.
event-vehicles-removed = {$element}: odstavená vozidla jsou pryč.
event-delay-reported = Vlak {$train}: zpoždění {$minutes} min ({$text}).
event-call-standing = {$train} volá {$from}.
event-call-left = {$train} volá, že odjel {$from}.
event-fault-called = {$element}: {$faulty ->
        [yes] telefonem hlášena porucha
       *[no] porucha podle hlášení pominula
    }.
event-call-ended = {$train} zavěsil.
event-train-offered = {$incoming ->
        [yes] {$station} nabízí vlak {$train}.
       *[no] Vlak {$train} nabídnut stanici {$station}.
    }
event-train-accepted = {$incoming ->
        [yes] Vlak {$train} ze stanice {$station} přijat.
       *[no] {$station} přijímá vlak {$train}.
    }
event-train-refused = {$incoming ->
        [yes] Vlak {$train} ze stanice {$station} odmítnut
       *[no] {$station} odmítá vlak {$train}
    } ({$text}).
event-clearance-given = Odhláška stanici {$station}: {$train} {$at}.
event-consent-granted = Souhlas č. {$number}: {$has_pmd ->
        [yes] PMD č. {$pmd},{" "}
       *[no] {""}
    }{$train} {$from} {$goal}{$has_track ->
        [yes] , kolej {$track}
       *[no] {""}
    }{$has_pmd ->
        [yes] , do {$time}
       *[no] {""}
    }.
event-consent-read-back = {$train} správně zopakoval souhlas č. {$number}.
event-consent-withdrawn = Souhlas č. {$number} pro vlak {$train} odvolán.
event-limit-extended = {$train}: nová lhůta do {$time}.
event-departure-reported = {$train} odjel {$from}{$outside ->
        [yes] , BEZ SOUHLASU
       *[no] {""}
    }.
event-arrival-reported = {$train} {$at}{$has_track ->
        [yes] , kolej {$track}
       *[no] {""}
    }{$outside ->
        [yes] , MIMO SOUHLAS
       *[no] {""}
    }.
event-arrival-repeated = {$train} {$at} (opakované hlášení).
event-arrival-revoked = Příjezd vlaku {$train} {$to} (zápis {$number}) vzat zpět.
event-position-reported = {$train} v km {$km}{$outside ->
        [yes] , MIMO SOUHLAS
       *[no] {""}
    }.
event-turn-reported = {$train} se vrací{$outside ->
        [yes] , MIMO SOUHLAS
       *[no] {" "}z km {$km}
    }.
event-contact-lost = Nemožné dorozumění s vlakem {$train}{$has_list ->
        [yes] ; nově drží: {$list}
       *[no] {""}
    }.
event-contact-restored = Spojení s vlakem {$train} obnoveno.
event-shunting-granted = {$train}: posun {$at} do {$time}{$has_to ->
        [yes] , i za hranici dopravny směrem {$to}
       *[no] {""}
    }.
event-shunting-read-back = {$train} správně zopakoval souhlas k posunu.
event-shunting-ended = {$train} ukončil posun {$at}{$has_track ->
        [yes] , kolej {$track}
       *[no] {""}
    }.
event-closure-planned = {$element}: plánována výluka {$from} – {$until} ({$text}).
event-planned-closure-cancelled = {$element}: plánovaná výluka zrušena.
event-closure-started = {$element}: výluka{$has_until ->
        [yes] {" "}do {$until}
       *[no] {""}
    } ({$text}).
event-closure-ended = {$element}: výluka ukončena.
event-order-issued = {$order} pro vlak {$train}: {$list}
event-order-read-back = {$train} správně zopakoval rozkaz č. {$number}.
event-order-cancelled = Rozkaz č. {$number} pro vlak {$train} zrušen{$has_text ->
        [yes] {" "}({$text})
       *[no] {""}
    }.
event-meet-completed = Vlaky {$train} a {$other} se setkaly {$at}.
event-keys-issued = Souprava klíčů {$set} vydána {$at} vlaku {$train}.
event-keys-returned = Souprava klíčů {$set} uložena {$at}{$has_train ->
        [yes] , vrátil ji vlak {$train}
       *[no] {""}
    }.
event-label-placed = {$element}: štítek „{$text}“.
event-label-removed = {$element}: štítek „{$text}“ sejmut.
event-field-command-sent = {$element}: povel {$action}.
event-field-command-confirmed = {$element}: povel {$action} potvrzen.
event-field-command-expired = {$element}: povel {$action} nebyl potvrzen.
event-indicated = {$element}: {$text}.
event-lighting-indicated = Osvětlení {$at}: {$text}.
event-fault-reported = {$element}: ohlášena porucha.
event-fault-cleared = {$element}: ohlášená porucha odstraněna.
event-alarm-raised = Výstraha – {$alarm}.{$has_call ->
        [yes] {" "}{$call}.
       *[no] {""}
    }
event-alarm-ended = Pominulo – {$alarm}.
event-alarm-acknowledged = Výstraha potvrzena – {$alarm}.
event-danger-declared = Vyhlášeno NEBEZPEČÍ{$has_text ->
        [yes] {" "}({$text})
       *[no] {""}
    }.
event-danger-ended = Nebezpečí odvoláno.
event-note-added = Poznámka{$has_train ->
        [yes] {" "}k vlaku {$train}
       *[no] {""}
    }: {$text}
event-entry-corrected = Oprava zápisu {$number}: {$text}{$has_time ->
        [yes] {" "}(správný čas {$time})
       *[no] {""}
    }

## Console

relief = Reliéf kolejiště
life-sign = Bliká, dokud server odpovídá
stale-server = SPOJENÍ SE SERVEREM PŘERUŠENO – údaje nejsou aktuální, povely jsou vypnuty
stale-database = DATABÁZE NENÍ DOSTUPNÁ – údaje nejsou aktuální, povely jsou vypnuty
duty-nobody = Službu nikdo nemá
duty-held = Ve službě: {$person} od {$time}
off-duty = Jen sledujete. Chcete-li řídit, převezměte službu tlačítkem nahoře.
read-only = Dohled: jen ke čtení
next = Co je na řadě
next-empty = Na trati není žádný vlak.
next-empty-on-duty = Na trati není žádný vlak. Zaveďte jej tlačítkem nahoře nebo klepnutím na dopravnu.
next-new-train = nový vlak {$at}
next-has-arrived = hlásí příjezd {$to}
next-dictate = nadiktujte {$value}
next-shunting = posunuje {$at} do {$time}
next-departure = má souhlas {$goal}
next-arrival = ohlásí příjezd {$to}{$has_time ->
        [yes] {" "}· {$time}
       *[no] {""}
    }
next-end = končí {$at}
next-consent = {$from} {$to}{$has_time ->
        [yes] {" "}· odjezd {$time}
       *[no] {""}
    }
next-waits = {$to} zatím ne. {$text}
next-fault = hlášena porucha: {$element}
next-closure = od {$time}: {$element}
phrase-consent = Souhlas č. {$number} · vlak {$train} · {$time}
phrase-order = {$order} · vlak {$train} · {$time}
phrase-shunting = Posun · {$train} · {$time}
phrase-more = a další: {$value}
phrase-keys = Odemknout {$at}: {$list}
phrase-orders = Platí rozkazy: {$value}
key-opens = {$name} (klíč {$key})
check-section = Oddíl volný
check-track = Kolej {$value} volná
check-accepted = {$station} přijímá
check-crossings = PZS {$value} v pořádku
menu-parts = Další prvky:
answer-refused = To teď nelze
answer-queried = Než budete pokračovat
answer-risky = Rizikový povel: tyto podmínky nejsou splněny
answer-handover = Odevzdávka služby: přebíráte toto
answer-invalid = Údaj není v pořádku
answer-type = Potvrďte napsáním {$value} a klávesou Enter
do-take-duty = Převzít službu
do-accept-duty = Přebírám
do-leave-duty = Odevzdat
do-declare-danger = NEBEZPEČÍ
do-end-danger = Odvolat nebezpečí
do-acknowledge = Potvrdit
do-confirm = Potvrdit
do-record = Zapsat
do-back = Zpět
do-close = Zavřít
do-show = Zobrazit
do-print = Tisk
do-correct = Opravit
do-enter-train = Zavést
do-consent = Souhlas
do-consent-to = Souhlas {$to}
do-departure = Odjezd
do-arrival = Příjezd
do-arrival-at = Příjezd {$to}
do-withdraw = Odvolat souhlas
do-read-back = Opakováno správně
do-read-back-short = Opakováno
do-read-back-enter = Opakováno správně (Enter)
do-write-order = Sepsat {$value}
do-cancel-order = Zrušit {$value}…
do-offer = Nabídnout
do-accepted = Přijat
do-offer-with = Nabídka: {$station}
do-acceptance-with = Přijetí: {$station}
do-refusal-with = Odmítnutí: {$station}…
do-clearance = Odhláška
do-end = Ukončit
do-end-with-keys = Klíče a konec
do-end-shunting = Konec posunu
do-start = Zahájit
do-lose-contact = Nemožné dorozumění
do-revoke-arrival = Vzít příjezd zpět
do-return-keys = Vrátit soupravu {$value}
do-issue-keys-and-go = Vydat soupravu {$value} a pokračovat
do-report-fault = Zapsat ohlášenou poruchu
do-clear-fault = Ohlášená porucha je odstraněna
do-clear-signal = Postavit na Volno
do-stop-signal = Přestavit na Stůj
do-lights-on = Rozsvítit nástupiště
do-lights-off = Zhasnout nástupiště
do-place-card = Karta dopravny
do-history = Historie přejezdu
do-remove-vehicles = Odstavená vozidla jsou pryč
do-end-closure = Ukončit výluku
do-extend-closure = Změnit konec výluky…
do-cancel-plan = Zrušit výluku plánovanou na {$value}
do-remove-label = Sejmout „{$value}“

## Forms

form-add-train = Nový vlak
form-amend-train = Údaje o vlaku
form-renumber-train = Změna čísla
form-end-train = Ukončit vlak
form-report-delay = Zpoždění
form-record-refusal = Odmítnutí vlaku
form-grant-consent = Jiný souhlas
form-grant-pmd = PMD
form-extend-limit = Nová lhůta
form-report-departure = Jiný odjezd
form-report-arrival = Jiný příjezd
form-report-position = Poloha
form-report-turn = Obrat
form-grant-shunting = Posun
form-end-shunting = Konec posunu
form-start-closure = Výluka
form-plan-closure = Plánovaná výluka
form-issue-order = Písemný rozkaz
form-arrange-meet = Křižování, předjetí
form-cancel-order = Zrušit rozkaz
form-issue-keys = Vydat klíče
form-return-keys = Uložit soupravu
form-place-label = Varovný štítek
form-add-note = Poznámka
form-correct-entry = Oprava zápisu
field-train = Číslo vlaku
field-element = Prvek
field-at = Dopravna
field-track = Kolej
field-length-m = Délka (m)
field-driver-phone = Telefon strojvedoucího
field-vehicle = Zvláštní vozidlo (řada)
field-long = Dlouhý vlak
field-foreign-driver = Cizí strojvedoucí
field-from-branch = Přijíždí z odbočné tratě
field-to-branch = Odjíždí na odbočnou trať
field-number = Nové číslo
field-stabled-on = Vozidla zůstanou na koleji
field-delay-min = Zpoždění (min)
field-reason = Důvod
field-station = Stanice
field-to = Kam
field-toward = Směr
field-turn-at-m = Vrací se z km
field-non-stop = Bez zastavení v dopravnách
field-until = Do
field-from = Od
field-siding = Obsluha vlečky
field-into-closure = Pracovní vozidlo do výluky
field-time = Čas
field-position-m = Čelo vlaku v km
field-beyond = I za hranici směrem
field-order-form = Tiskopis
field-crossing-caution = Neúčinkující přejezd
field-signal-not-worked = Neobsluhované návěstidlo
field-entry-track = Vjezd na kolej
field-clear-to = Před návratem dojet za km
field-with = Druhý vlak
field-meet-at = Křižování v dopravně
field-manner = Tento vlak
field-text = Text
field-order = Rozkaz
field-set = Souprava
field-entry = Zápis
placeholder-now = teď, nebo 13:05
placeholder-km = např. 12,345
typed-required = vyplňte
typed-bad-value = číslo vlaku či koleje smí mít jen písmena bez diakritiky a číslice, text nejvýše 500 znaků
typed-number = napište celé číslo
typed-km = polohu pište v km, například 12,345
typed-km-ambiguous = takový km je na trati víckrát; připište značku úseku
typed-km-nowhere = takový km na trati není
typed-clock = čas pište jako 13:05, 13.05, 1305 nebo +20
typed-date = vyberte datum a čas
typed-no-items = rozkaz musí mít alespoň jeden bod

## The typed line

command-line = Povelový řádek
typed-line-hint = Číslo vlaku a „v“, „do“, „odj“ nebo „km“ · Enter zapíše
typed-line-start = Napište číslo vlaku a „v“, „do“, „odj“ nebo „km“.
typed-line-word = Slovu „{$value}“ nerozumím.
typed-line-place = „{$value}“ neurčuje právě jednu dopravnu.
typed-line-time = „{$value}“ není čas jako 13:05.
typed-line-time-unused = Čas lze uvést jen u hlášení.
typed-line-track = Kolej patří za dopravnu: „do tep k 3“.
reading-add = NOVÝ vlak {$train} {$at}{$has_track ->
        [yes] , kolej {$track}
       *[no] {""}
    }
reading-arrival = Vlak {$train} {$at}{$has_track ->
        [yes] , kolej {$track}
       *[no] {""}
    }, {$time}
reading-consent = Souhlas pro {$train} {$to}{$has_track ->
        [yes] , kolej {$track}
       *[no] {""}
    }
reading-departure = Vlak {$train} odjel v {$time}
reading-position = Vlak {$train} v km {$km}, {$time}
typed-line-one-time = Napište jen jeden čas a další hlášení zvlášť.
typed-route-hint = Návěstidlo a cíl, např. „L 1“; také PN, PC, RC, STUJ, SMER
reading-direction = Traťový souhlas {$from} {$to}

## Help

help = Nápověda
cross-signs = Kříže
legend-free = volno
legend-consent = udělen souhlas; čárkovaný rámeček: vlak tu ještě není
legend-occupied = obsazeno podle hlášení
legend-shunting = posun
legend-lost = bez spojení nebo bez komunikace (?)
legend-goods = manipulační nebo kusá kolej
legend-labelled = varovný štítek (⚑)
legend-closed = výluka (✕)
legend-open = přejezd otevřen; ve výstraze bliká
legend-shut = přejezd uzavřen
legend-signal = návěstidlo: Stůj, Volno
legend-marks = U přejezdu: POR poruchový stav, NS nouzový stav, UZ uzavřen ručně, NOT nouzově otevřen, DK dopravní klid, AN anulace, … povel odeslán. Čárkovaný přejezd se odsud nekontroluje. ■ jsou odstavená vozidla.
help-keys = Klávesnice
help-arrival = příjezd; nový vlak se takto zavede
help-consent = souhlas, zde na kolej 2
help-both = příjezd a hned další souhlas
help-departure = odjezd, zde s dodatečným časem
help-position = poloha vlaku
help-enter = v prázdném řádku: opakováno správně
help-escape = zavře nabídku
help-arrows = prvky reliéfu; Enter otevře nabídku
help-complete = doplní slovo nebo celé očekávané hlášení
help-mute = ztlumí zvuk na 5 minut; nová výstraha jej obnoví
help-next-line = další trať, na které máte službu
help-route = vlaková cesta od návěstidla L na kolej 1
help-exit-route = odjezdová cesta i s traťovým souhlasem
help-call-on = nouzová cesta s přivolávací návěstí
help-cancel = zruší cestu
help-direction = traťový souhlas

## Graph and books

graph = Splněný GVD
graph-caption = Značky nejsou úřední. Číslice u čáry je poslední číslice minuty; ✱ je opravený čas.
invented-timetable = smyšlený jízdní řád
graph-plan = plán
graph-actual = skutečnost
graph-presumed = bez odjezdu
graph-forecast = výhled
graph-pmd = PMD
graph-outside = mimo souhlas
graph-consent = souhlas
graph-shunting = posun
graph-closure = výluka
day = Den
day-before = Předchozí den
day-after = Následující den
today = Dnes
search = Hledat
written-at = zapsáno {$value}
book-journal = Deník
book-phone = Telefonní zápisník
book-keys = Zápisník souprav klíčů
book-orders = Písemné rozkazy
book-traffic = Dopravní deník
book-with-field = i indikace zařízení
book-empty = Žádný zápis.
keys-spare = záložní
keys-off-line = mimo trať
traffic-refused = {$time} odmítnut: {$text}.
column-number = Č.
column-time = Čas
column-entry = Zápis
column-by = Účet
column-line = Trať
column-order = Rozkaz
column-wording = Znění
column-train = Vlak
column-direction = Směr
column-offer = Nabídka
column-acceptance = Přijetí
column-departure = Odjezd
column-arrival = Příjezd
column-clearance = Odhláška
column-track = Kolej
column-notes = Poznámky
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
card-boundary = Hranice
card-call-sign = Volací značka
card-entry-tracks = Vjezdové koleje
card-reporting = Ohlášení nelze zrušit
card-branch = Odbočná trať
card-bus = Náhradní autobus
card-equipment = Vybavení
card-shunting = Posun
card-use = Určení
card-length = Délka
card-platform = Nástupiště
card-keys = Klíče
card-for-meets = i pro křižování
card-points = Výhybka
card-normal = Na kolej
card-lock = Zajištění
card-key-types = Typy klíčů
card-halts = Zastávky
card-halt = Zastávka

## Crossings

crossings-state = Stav teď
crossings-count = Uzavření
crossings-total = Celkem
crossings-longest = Nejdelší
crossings-warning = Výstraha od
crossings-closed = Uzavřen
crossings-opened = Otevřen
crossings-duration = Trvání
crossings-by-hand = ručně
crossings-faults = Kniha poruch za posledních 31 dní
crossings-fault = Porucha
crossings-acknowledged = Potvrzeno
crossings-lasts = trvá

## Training

instructor = Instruktor
instructor-clock = Hodiny
instructor-traffic = Provoz
instructor-start = Spustit strojvedoucí
instructor-start-automatic = Spustit i automatického dispečera
instructor-stop = Zastavit strojvedoucí
instructor-reset = Smazat vlaky, štítky a poruchy
instructor-faults = Zařízení: skutečný stav, poruchy a tlačítka
fault-none = v pořádku
fault-emergency = nouzový stav
fault-failed = porucha
fault-link-down = bez komunikace
fault-miscount = chyba počítače náprav
fault-dead-treadle = vadný dotek
button-train = Vlak
button-shunt = Posun
button-close = Uzavření
button-cut-out = VP
button-release = povytáhnout
instructor-vehicle = Vozidlo
instructor-vehicle-from = z km
instructor-vehicle-to = do km
instructor-drive = Rozjet
clock-pause = Pauza
instructor-drivers = Strojvedoucí
instructor-hold = zdržet o {$value} min
instructor-cut-contact = přerušit spojení
instructor-restore-contact = obnovit spojení

## Timetables, the replay and statistics

tab-timetable = Jízdní řád
tab-replay = Přehrávání
tab-statistics = Statistika
flaw-runs-back-in-time = čas {$value} je dřívější než předchozí
flaw-not-onward = {$value} neleží dál ve směru jízdy
flaw-not-booked = vlak {$value} nemá v jízdním řádu co měnit
item-no-meet = Setkání s vlakem {$train} se ruší.
reason-booked-meet-missed = {$element}: vlak {$train} tu má podle jízdního řádu čekat na vlak {$text}, který není na trati. Setkání zrušte rozkazem PvD3.
reason-booked-meet-dropped = {$element}: z jízdního řádu zmizí setkání vlaku {$train} s vlakem {$text}. Zpravte strojvedoucího.
reason-trains-locked = {$element}: vlaky by se zablokovaly. S vlakem {$train} by pak nebylo kde křižovat.
reason-other-than-booked-track = {$element}: vlak {$train} má v jízdním řádu kolej {$text}.
event-timetable-imported = Nový jízdní řád na {$period}; počet jízd: {$count}.
event-train-timed = Jízdní řád vlaku {$train} na {$period} zadán ručně.
event-train-cancelled = Vlak {$train} odřeknut na {$period}.
event-train-restored = Ruční změny vlaku {$train} na {$period} zrušeny.
event-train-booked = {$has_time ->
        [yes] {$train} jede podle jízdního řádu s odjezdem {$time}.
       *[no] {$train} není v jízdním řádu.
    }
train-booked = podle jízdního řádu: {$value}
next-booked = {$from} {$to} · odjezd {$time}
next-to-halt = do km {$km} a zpět · odjezd {$time}
next-meet-late = {$train} by {$at} čekal na {$other}. Zpoždění v cíli: {$list} min
next-meet-lost = setkání {$train} s {$other} už nelze dodržet
next-meet-moved = přeložit {$to}: {$list} min
do-move-meet = Sepsat PvD3
do-extra-train = Mimořádný vlak…
do-edit = Upravit…
do-cancel-train = Odříci…
do-restore = Vrátit změnu
do-preview = Náhled
do-import = Zavést tento jízdní řád
form-book-train = Jízdní řád vlaku
form-book-train-hint = Zadejte časy alespoň ve dvou dopravnách. Směr i průjezdy ostatními se dopočítají.
form-cancel-train = Odřeknutí vlaku
field-category = Druh
field-date = Dne
field-last-date = Až do dne
field-days = Jede (např. 1-5, X, 6+)
field-calls = Časy
field-no-meet = Zrušit setkání s vlakem
field-on-graph = Do grafikonu v km
typed-track = tato kolej v dopravně není
typed-back-in-time = čas je dřívější než v předchozí dopravně
column-written = Zapsáno
graph-conflict = Konflikt
graph-overfull = Přeplněná dopravna
graph-zoom-in = Přiblížit
graph-zoom-out = Oddálit
graph-print-from = Tisk A3 od hodiny
graph-print-to = do
graph-hint = Tažením posunete, Ctrl a kolečkem přiblížíte. Klik na čáru ukáže zápisy vlaku.
graph-hint-note = Dvojklik do posledních 12 hodin umístí poznámku.
replay-duty = ve službě: {$value}
replay-not-live = záznam
statistics-empty = V tomto období nedojel do cíle žádný vlak z jízdního řádu.
statistics-arrivals = vlaků dojelo do cíle
statistics-on-time = včas, do 5 minut
statistics-mean = průměrné zpoždění
statistics-by-day = Vlaky po dnech; červeně zpožděné nad 5 minut
statistics-by-delay = Vlaky podle zpoždění v cíli
statistics-crossings = Dostupnost přejezdů
statistics-faults = Poruch
statistics-unavailable = V poruše či bez spojení
statistics-available = Dostupnost
timetable-valid = platí {$value}
timetable-empty = Na tento den není v jízdním řádu žádný vlak. Jízdní řád nahrává správce.
timetable-cancelled = odřeknut
timetable-by-hand = zadán ručně
import-file = Nový (CSV, XLSX, CZPTT, GTFS)
import-valid-from = platí od
import-reading = Čtu soubor…
import-preview = Zatím se nic nezměnilo. Náhled ukazuje {$value}.
import-checked-to = Konflikty byly hledány jen do {$value}.
import-trains = Vlaky
import-conflicts = Konflikty
import-unknown-places = Neznámá místa
import-meets = Křižování a předjetí
import-skipped = Vynechané řádky
import-row = řádek {$value}
import-empty = soubor je prázdný.
import-unknown-format = není to CSV, XLSX, CZPTT ani GTFS. Starší sešit XLS uložte jako XLSX.
import-damaged = soubor je poškozený ({$value}).
import-too-large = soubor je větší než {$value} MiB.
import-too-large-unpacked = soubor má po rozbalení víc než {$value} MiB.
import-too-many-trains = soubor má příliš mnoho řádků nebo víc než {$value} jízd po této trati.
import-no-header = chybí záhlaví se sloupci vlak, dopravna, příjezd a odjezd.
import-missing = chybí {$value}.
import-unclosed-quote = uvozovky nejsou uzavřeny, nebo řádek nemá konec.
import-bad-train = „{$value}“ není číslo vlaku.
import-bad-time = „{$value}“ není čas. Pište např. 6:04, 06:04:30 nebo 24:21.
import-bad-days = „{$value}“ nejsou dny jízdy. Pište např. 1-5, X nebo 6+.
import-bad-value = chybná hodnota: {$value}.
import-back-in-time = čas {$value} je dřívější než předchozí čas téhož vlaku.
import-no-trains = v zadaném období nejede po této trati žádný vlak ze souboru.{$has_value ->
        [yes] {" "}Neznámá místa: {$value}.
       *[no] {""}
    }
import-time-jump = čas {$value} je o 12 hodin či více pozdější než předchozí čas téhož vlaku.
import-lone-row = řádek nenavazuje na ostatní řádky vlaku {$value}. Seřaďte je v pořadí jízdy.
import-only-buses = po této trati jedou podle souboru jen náhradní autobusy.
import-crowded = na trati by bylo více než {$value} vlaků najednou.
import-wide-encoding = soubor je v kódování UTF-16. Uložte jej jako UTF-8.
skipped-title = nadpis nebo poznámka
skipped-unknown-place = místo není na trati
skipped-unknown-track = neznámá kolej, čas platí
skipped-no-time = bez času
skipped-not-on-line = vlak po trati nejede
skipped-not-in-period = v zadaném období nejede
skipped-bus = náhradní autobus
skipped-repeated = stejná jízda podruhé
skipped-other-file = jiný soubor
skipped-unknown-service = výjimka se neuplatní, její service_id nemá žádný spoj ani kalendář

## Signalled stations

tab-routes = Závěrová tabulka
routes-derived = Odvozena z plánu kolejiště. Není to schválená příloha staničního řádu.
routes-route = Cesta
routes-points = Výhybky
routes-free = Volné úseky
routes-approach = Přibližovací úsek
routes-closes = Uzavírá PZS
routes-proves = Pohotové PZS na trati
routes-excludes = Vylučuje cesty
element-zone = úsek {$value}
place-kind-signalled = stanice s dálkovým ovládáním
lock-motor = elektrický přestavník
signal-kind-entry = vjezdové návěstidlo
signal-kind-exit = odjezdové návěstidlo
occupancy-free = volno
occupancy-occupied = obsazeno
occupancy-unknown = bez indikace
lie-normal = poloha +
lie-reverse = poloha −
lie-unknown = bez koncové polohy
route-to-track = na kolej {$value}
route-kind-train = vlaková cesta
route-kind-shunt = posunová cesta
route-kind-emergency = nouzová cesta
route-phase-setting = staví se
route-phase-clear = jízda dovolena
route-phase-stopped = návěstidlo na Stůj
route-phase-used = projíždí se
route-released-at = uvolní se v {$value}
is-held = drženo: nouzový závěr či zamknutí
is-reported-clear = strojvedoucí ohlásil uvolnění
line-direction = traťový souhlas: {$value}
indication-held = uzavřen cestou
field-action-show-proceed = Volno
field-action-show-shunt = Posun dovolen
field-action-show-call-on = přivolávací návěst
field-action-throw-normal = přestavit do +
field-action-throw-reverse = přestavit do −
field-action-hold-closed = uzavřít cestou
field-action-release-hold = zrušit uzavření cestou
do-train-route = Vlaková cesta {$goal}
do-shunt-route = Posunová cesta {$goal}
do-emergency-route = Nouzová cesta {$goal}
do-queue-route = Do zásobníku: vlak {$goal}
do-queue-shunt = Do zásobníku: posun {$goal}
do-renew = Znovu dovolit jízdu
do-cancel-route = Zrušit cestu
do-release-route = Nouzově uvolnit závěr
do-hold-signal = Zamknout na Stůj
do-free-signal = Odemknout
do-throw-normal = Přestavit do +
do-throw-reverse = Přestavit do −
do-in-emergency = {$value} nouzově
do-lock-points = Nouzový závěr
do-unlock-points = Zrušit nouzový závěr
do-line-direction = Traťový souhlas pro jízdu {$to}
do-reset-block = Zrušit poruchu bloku
do-move-train = Přesunout číslo: {$value}
do-accept-train = Udělit souhlas
do-resume-queue = Pokračovat
do-drop-queued = Vyřadit
do-vop-on = Zavést výluku ovládání
do-vop-off = Zrušit výluku ovládání
next-needs-direction = potřebuje traťový souhlas
next-needs-entry = potřebuje vjezd na kolej
next-needs-exit = potřebuje odjezdovou cestu
next-departs = odjezd {$value}
next-queued = v zásobníku {$goal}{$has_text ->
        [yes] {" "}· stojí: {$text}
       *[no] {""}
    }
form-report-crossing-clear = Hlášení o uvolnění přejezdu
field-driver = Příjmení strojvedoucího
flaw-no-such-route = cesta tohoto druhu do {$value} odtud nevede
alarm-signal-passed-at-danger = VNPN: {$element} bylo projeto v poloze Stůj
alarm-signal-dropped = {$element} přešlo na Stůj
alarm-points-not-detected = {$element} nemá koncovou polohu
alarm-block-fault = {$element}: porucha bloku
alarm-queue-stopped = zásobník se zastavil: {$element}
reason-zone-occupied = {$element}: obsazeno.
reason-zone-unknown = {$element}: volnost není známa.
reason-block-fault = {$element}: porucha bloku. Vozidlo zmizelo, aniž trať opustilo.
reason-departure-set = {$element}: na trať je postavena odjezdová cesta.
reason-route-conflict = {$element}: brání cesta postavená odtud.
reason-route-entered = {$element}: cesta už je projížděna; zbývá nouzové uvolnění.
reason-route-being-released = {$element}: cesta se už ruší.
reason-signal-not-at-stop = {$element} nebylo přestaveno na Stůj.
reason-wrong-line-direction = {$element}: chybí traťový souhlas.
reason-points-in-route = {$element} je pod závěrem cesty.
reason-points-held = {$element} má nouzový závěr.
reason-points-not-detected = {$element} nemá koncovou polohu.
reason-points-lie-wrong = {$element} je v opačné poloze.
reason-signal-held = {$element} je zamknuto na Stůj.
reason-signal-not-ready = {$element} má poruchu nebo nehlásí svou návěst.
reason-command-pending = {$element}: předchozí povel ještě není potvrzen.
reason-no-interlocking = Tato trať nemá staniční zabezpečovací zařízení.
reason-worked-by-routes = Na této trati se jezdí podle návěstidel, ne na souhlasy a hlášení.
reason-quiet-only-in-group = {$element}: dopravní klid se zavádí společně ze součtové hlásky.
reason-crossing-in-unnamed-use = {$element}: je přes něj cesta, nebo se k němu může blížit vozidlo.
reason-crossing-not-ready = {$element} není v pohotovostním stavu.
reason-crossing-annulled = {$element} je v anulaci.
reason-crossing-not-closed = {$element} není uzavřen.
reason-no-route = {$element}: odtud není postavena cesta.
reason-not-held = {$element}: není co rušit.
reason-open-route = {$element}: postavená cesta.
reason-open-hold = {$element}: nouzový závěr či zamknutí.
reason-open-queued-route = {$element}: cesta v zásobníku.
reason-fault-ahead = {$element}: je hlášena porucha. Zpravte strojvedoucího.
reason-shunting-before-train = Posun musí skončit včas před vlakem{$has_train ->
        [yes] {" "}{$train}
       *[no] {""}
    }, očekávaným {$time}.
reason-least-return-time = {$element}: PMD se smí vrátit nejdříve za {$number} s.
reason-unmet = Nesplněno: {$text}
reason-call-on = {$element}: přivolávací návěst. Za bezpečnost cesty odpovídáte vy.
reason-emergency-release = {$element}: závěr se uvolní za {$number} s bez ohledu na vozidla.
reason-hold-lifted = {$element}: ověřte, že důvod závěru pominul.
reason-block-reset = {$element}: ověřte, že poslední jízda dojela celá a trať je volná.
reason-pmd-ended-by-hand = Tím končí PMD {$train}. Ověřte, že trať uvolnil.
event-route-set = {$kind} od {$name} {$goal}.
event-route-approached = Cesta od {$name} {$goal}: obsazen přibližovací úsek.
event-route-cleared = {$name} dovoluje jízdu {$goal}.
event-route-stopped = {$name} na Stůj.{$has_list ->
        [yes] {" "}{$list}
       *[no] {""}
    }
event-route-renewed = {$name}: dodatečná návěst {$goal}.
event-route-entered = Cesta od {$name} {$goal}: dosažen {$element}.
event-route-release = {$emergency ->
        [yes] Nouzové uvolnění
       *[no] Rušení
    } cesty od {$name} {$goal} doběhne v {$time}.
event-route-released = Cesta od {$name} {$goal}, uvolněno: {$list}.
event-route-queued = Do zásobníku: {$element}, {$goal}.
event-queued-route-removed = Ze zásobníku odebráno: {$element}.
event-queue-stopped = {$has_list ->
        [yes] Zásobník se zastavil. {$list}
       *[no] Zásobník pokračuje.
    }
event-hold-set = {$element}: závěr či zamknutí {$held ->
        [yes] zavedeno
       *[no] zrušeno
    }.
event-line-direction-set = {$element}: traťový souhlas pro jízdu {$to}.
event-block-fault-set = {$element}: {$faulty ->
        [yes] porucha bloku
       *[no] porucha bloku zrušena
    }.
event-crossing-reported-clear = {$element} uvolněn, ohlásil strojvedoucí {$person}.
event-crossing-report-voided = {$element}: hlášení o uvolnění už neplatí.
event-train-moved = {$train} přestaven na kolej {$track}.
event-detection-indicated = {$element}: {$text}.
legend-station-consent = závěr vlakové cesty
legend-station-occupied = obsazeno
legend-held = nouzový závěr, nouzová cesta
help-routes = Cestu postavíte dvěma kliky: na návěstidlo a pak na cílovou kolej či sousední stanici. Rámeček nad tratí ukazuje traťový souhlas a součtovou hlásku: P pohotovost, A anulace, U uzavření.

## Rights, tokens and the audit

own-account = Můj účet
account-lines = Tratě
account-rights = Práva
account-access = Přístup
account-disabled = zablokován
account-current = Současné heslo
account-label = Účel
account-scope = Rozsah
account-valid-days = Platnost ve dnech
account-saved = Změna je uložena.
account-has-duties = Účet má službu ({$value}). Zůstane mu, dokud ji někdo nepřevezme.
lines-all = všechny tratě
lines-none = žádná trať
lines-only-listed = Jen vybrané tratě
right-none = bez přístupu
right-watch = jen sledovat
right-work = podle role
scope-read = jen čtení
scope-work = čtení a povely
scope-full = vše, co smí účet
password-ends-sign-ins = Nové heslo ukončí ostatní přihlášení a tokeny účtu.
password-changed = Heslo je změněno.
disabling-ends-sign-ins = Zablokování ihned ukončí přihlášení, tokeny i otevřené pulty.
sign-ins = Přihlášení a tokeny
sign-ins-none = Účet není nikde přihlášen.
sign-in-browser = prohlížeč
sign-in-token = token API
sign-in-this = toto přihlášení
sign-in-ended = Přihlášení je ukončeno.
token-new = Nový token API
token-created = Token si zkopírujte nyní, znovu se už nezobrazí:
column-address = Adresa
column-since = Od
column-expires = Platí do
do-save-rights = Uložit práva
do-set-password = Změnit heslo
do-disable-account = Zablokovat účet
do-enable-account = Odblokovat účet
do-create-token = Vytvořit token
do-end-sign-in = Ukončit
audit = Audit
audit-subtitle = Přihlášení a úkony správců, od nejnovějších. Zápisy nelze měnit ani mazat.
audit-older = Starší
audit-on-server = na serveru
audit-signed-in = Přihlášení
audit-sign-in-failed = Nezdařené přihlášení
audit-sign-in-throttled = Přihlašování zpomaleno
audit-sign-in-ended = Přihlášení ukončeno
audit-account-created = Účet založen
audit-account-changed = Účet změněn
audit-timetable-imported = Jízdní řád načten
audit-clock-advanced = Hodiny nastaveny
audit-instructed = Povel instruktora
audit-restored = Databáze obnovena ze zálohy
audit-revision-scheduled = Změna trati nahrána
audit-revision-withdrawn = Změna trati zrušena
audit-exercise-started = Cvičení spuštěno
audit-line-copied = Kopie trati vytvořena
audit-copy-closed = Kopie trati uzavřena

## Paper

tab-paper = Přechod na papír
do-print-paper = Tisk stavu
paper-hint = Totéž vytiskne Ctrl+P na pultu, i když server neběží.
paper-as-of = Stav k {$value}
paper-movements = Vlaky, souhlasy a posun
paper-held = Obsazené a přidělené oddíly a koleje
paper-others = Výluky, štítky, klíče a poruchy
paper-alarms = Výstrahy
paper-from-now = Další zápisy (po obnovení je doplňte do deníku)
paper-none = nic
paper-order = {$name} pro vlak {$train}{$read_back ->
        [yes] {""}
       *[no] {" "}(dosud nezopakován)
    }:
chain-head = Otisk deníku: {$value}

## Several lines, sounds and the guide

sound-on = Zvuk
sound-muted = Ticho
sound-blocked = Zapnout zvuk
own-lines = Vaše další tratě
summary-stale = neaktuální
summary-calls = Volající strojvedoucí
summary-trains = Vlaky: {$value}
overview-empty = Váš účet nemá přístup k žádné trati. Požádejte správce.
do-open-console = Otevřít pult
tab-wall = Grafikon na druhý monitor
wall-hint = Otevře grafikon v samostatném okně pro druhý monitor
guide = Průvodce
guide-duty = Vítejte. Dáte svůj první souhlas k jízdě. Nejdřív vpravo nahoře převezměte službu.
guide-accept = Toto vše přebíráte: vlaky, souhlasy a klíče. Potvrďte to.
guide-call = Zvýrazněné tlačítko je další krok pro volající vlak. Mačkejte je, dokud vlak nedostane souhlas.
guide-wait = Teď nikdo nečeká. Za chvíli zavolá strojvedoucí a jeho řádek zežloutne.
guide-read-back = Zelenou větu řeknete do telefonu. Když ji strojvedoucí zopakuje, stiskněte Enter.
guide-done = Hotovo: oddíl je zelený a patří vlaku. F1 ukáže legendu a na záložce Cvičení je šest úloh.
do-skip-to-call = Přeskočit čekání
do-close-guide = Zavřít průvodce

## Revisions

tab-revisions = Změny trati
do-download-line = Stáhnout soubor trati
do-withdraw-revision = Zrušit tuto změnu
do-schedule-revision = Zavést od {$value}
revision-coming = Změna od {$value}
revision-none-coming = Žádná změna nečeká.
revision-new = Nová změna
revision-file = Upravený soubor trati (TOML)
revision-preview = Zatím se nic nezměnilo.
revision-hindered = Nyní by nemohla vstoupit v platnost. Počká, dokud jí brání: {$value}.
revision-subject = Co
revision-field = Údaj
revision-from = Dosud
revision-to = Nově
revision-added = přibude
revision-removed = zanikne
revision-changed = změní se
revision-same = Soubor popisuje trať stejně jako dosud.
event-revision-scheduled = Nahrána změna trati s platností od {$date}.
event-revision-withdrawn = Změna trati od {$date} zrušena.

## Exercises

tab-exercise = Cvičení
class = Učebna
class-subtitle = Každý cvičí na vlastní kopii trati. Hodiny jsou společné.
class-copies = Cvičící
class-trainee = Cvičící
class-faults = Poruchy a zpoždění
class-empty = Zatím nikdo nemá svou kopii trati.
class-new-copy = Nová kopie trati
class-trainee-hint = Cvičící potřebuje účet dispečera.
class-start-all = Cvičení pro všechny
class-start-all-hint = Začne na každé kopii té trati, pro kterou je napsáno, a smaže, co na ní je.
do-copy-line = Vytvořit kopii
do-close-copy = Uzavřít
class-close-hint = Deník i vyhodnocení zůstanou. Vrátí se, až cvičící dostane tuto trať znovu.
do-start-exercise = Spustit cvičení
exercise-new = Nové cvičení
exercise-earlier = Další cvičení na této trati:
exercise-elsewhere = Na jiných tratích:
exercise-none = Pro tuto trať žádné cvičení není.
exercise-clears = Cvičení smaže z trati vlaky, štítky, poruchy a jízdní řád.
exercise-ask = Cvičení spouští instruktor, nebo cvičící na své kopii trati.
debrief = Rozbor
debrief-score = splněno {$value}
debrief-caused-all = způsobené zpoždění
debrief-slowest = nejdelší odezva na výstrahu
debrief-refusal-count = odmítnuté povely
debrief-last-arrival = Poslední příjezd
debrief-delay = Zpoždění
debrief-imposed = Z toho dáno cvičením
debrief-caused = Způsobeno
debrief-answered = potvrzena za {$value} s
debrief-unanswered = nepotvrzena
debrief-refusals = Odmítnuté povely
debrief-warnings = Potvrzená upozornění
