"""List the English and Spanish words that the answer extractor knows, most of them about restaurants.

Words are written without capitals or accents, and contractions without their apostrophe.
"""


def word_set(words: str) -> frozenset[str]:
    """Return the words of a string that separates them by white space."""
    return frozenset(words.split())


def _groups(lines: str) -> dict[str, list[str]]:
    """Parse `"name: word word; name: word"` into lists of words by name."""
    pairs = (group.split(":") for group in lines.split(";") if group.strip())
    return {name.strip(): words.split() for name, words in pairs}


# Words that deny what follows them, as in "no fever" or "sin hielo".
NEGATORS = word_set(
    """no not never none nobody nothing neither nor without cannot cant didnt doesnt dont isnt wasnt werent
    arent hasnt havent hadnt wont wouldnt couldnt aint nunca ni nadie nada sin ningun ninguna ninguno
    tampoco"""
)
# Words that start a new clause, as in "the sink is clean but the floor is wet".
JOINERS = word_set("and but although though because while then except y e pero aunque porque mientras sino")
# Grammatical words, which matching ignores: "the", "was", "de".
FILLERS = (
    NEGATORS
    | JOINERS
    | word_set(
        """a an the this that these those it its i im ive id me my mine we us our you your youre he she him
        his her they them their is are was were be been being am do does did has have had will would can
        could should shall may might must of to in on at by for from with about around as into onto or if so
        than there here what which who whom whose when where why how any some each every all both also too
        very just still already yet now please get got gets something anything anyone someone everything
        everyone else thats theres hes shes theyre weve up out like really
        el la los las lo le les un una unos unas de del al en con por para o u que quien quienes cual cuales
        cuando donde como cuanto cuanta cuantos cuantas es son era eran fue fueron esta estan estaba estaban
        estuvo estoy estamos ser hay habia hubo ha han tiene tienen tenia tuvo tengo se te nos mi mis tu tus
        su sus yo ella ellos este esto estos estas ese esa eso muy mas ya aqui ahi si algo alguien algun
        alguna todo toda todos todas cada tambien todavia aun tan favor"""
    )
)
# Words that say little by themselves. "Cooler temperature" is recognized from "cooler" alone.
VAGUE = word_set(
    """food item thing kind type name number temperature temp reading time date day exposure contact
    reaction equipment feeling felt feel called call room area unit goods level check checked need needed
    needs given treated guest customer after eating station machine issue problem related strength total
    comida alimento alimentos producto cosa tipo nombre numero temperatura lectura hora fecha dia contacto
    reaccion equipo llamo sala nivel recibio atencion cliente despues comer problema concentracion"""
)

# Synonyms in both languages, by the name that `Term.means` takes: "scald" and "quemadura" both mean `burn`.
# An underscore joins the words of a phrase. Regular endings need not be listed.
MEANINGS = _groups(
    """
    burn: burn burnt scald scorch blister quemar queme quemo quemadura ampolla escaldo;
    cut: cut sliced nicked gash laceration cortar corte corto cortada cortadura rebane;
    fall: fall fell fallen slip tripped caer cai cayo caida caido resbalar resbale resbalon tropece
        tropezo;
    strain: strain sprain twisted pulled_a_muscle pulled_my tiron torcedura torci torcio esguince;
    hit: hit struck bumped banged bruise golpe golpeo pego pegue moreton;
    injury: injury injured hurt wound lesion lastimo lastime herida herido; chemical: chemical quimico;
    bleach: bleach chlorine cloro; quat: quat quaternary cuaternario;
    clinic: clinic urgent_care clinica centro_de_salud consultorio atencion_urgente; hospital: hospital;
    er: er emergency_room emergencias urgencias sala_de_emergencias sala_de_urgencias;
    firstaid: first_aid bandage bandaid band_aid ice_pack burn_cream burn_gel primeros_auxilios curita
        botiquin vendaje venda pomada;
    paramedic: paramedic emt paramedico; doctor: doctor dr dra doctora clinician physician nurse medico;
    ambulance: ambulance ambulancia; police: police cops policia patrulla;
    admitted: admitted overnight hospitalized internado internaron hospitalizado paso_la_noche;
    sick: sick ill illness unwell enfermo enfermedad malestar;
    vomit: vomit threw_up throwing_up puked vomito; diarrhea: diarrhea diarrhoea diarrea;
    fever: fever fiebre calentura; allergy: allergy allergic allergen alergia alergico alergica;
    decline: declined refused no_quiso nego;
    reject: reject sent_back turned_away rechazar rechace devolvimos;
    discard: discard thrown_out threw_out throw_out threw_away thrown_away threw_it_out tossed dumped
        tiramos tire tiro desechar;
    video: video camera footage cctv grabacion; theft: theft stole stolen robbed robo robaron;
    fight: fight fought pelea pelearon; witness: witness saw testigo vio vieron;
    manager: manager supervisor boss gerente encargado jefe; guest: guest customer diner cliente clienta;
    notify: notify told informed called avise aviso avisamos notificar informe llame llamamos;
    supplier: supplier vendor proveedor; driver: driver chofer conductor repartidor;
    invoice: invoice factura; order: order pedido orden; delivery: delivery shipment entrega;
    package: package packaging box boxes cartons empaque paquete cajas;
    walkin: walk_in walkin camara camara_fria cuarto_frio; reachin: reach_in reachin;
    cooler: cooler fridge refrigerator refrigeration refrigerador refri nevera frigorifico heladera;
    freezer: freezer congelador; prep: prep preparacion; bar: bar barra; ice: ice hielo;
    fryer: fryer freidora; oven: oven horno; grill: grill griddle flat_top parrilla plancha;
    stove: stove burner estufa quemador; hood: hood campana; sink: sink handsink tarja fregadero lavamanos;
    dishwasher: dishwasher dish_washer dish_machine lavavajillas lavaplatos;
    drain: drain coladera desague drenaje; restroom: restroom bathroom washroom bano banos;
    floor: floor piso suelo; door: door puerta; trash: trash garbage rubbish basura; soap: soap jabon;
    towel: towel toalla; glove: glove guante; light: light bulb lamp luz luces foco;
    ac: ac a_c air_conditioning air_conditioner aire_acondicionado; internet: internet wifi wi_fi;
    truck: truck van vehicle camion camioneta vehiculo;
    pest: pest mouse mice rat roach cockroach droppings plaga raton rata cucaracha; chicken: chicken pollo;
    beef: beef res; pork: pork cerdo puerco; fish: fish pescado; egg: egg huevo; milk: milk leche;
    soup: soup sopa caldo; rice: rice arroz; beans: beans frijoles; oil: oil aceite; kitchen: kitchen cocina;
    water: water agua; leak: leak drip fuga gotea goteando;
    outside: outside outdoor outdoors patio terrace afuera terraza exterior;
    inside: inside indoor indoors adentro interior; bill: bill overcharged charged cuenta cobraron;
    wait: wait espera esperamos; late: late lateness tardy retardo llego_tarde;
    wrong: wrong incorrect equivocado incorrecto;
    urgent: urgent urgency asap right_away immediately urgente urge de_inmediato;
    unsafe: unsafe dangerous hazard peligroso peligro inseguro;
    clean: clean cleanliness spotless mopped swept wiped washed limpio limpieza trapeado barrido lavado
        lave;
    dirty: dirty filthy greasy sticky messy sucio mugroso grasoso pegajoso;
    shut: shut closed locked cerrado cerre cerramos con_llave; open: open unlocked ajar abierto;
    off: off apagado apague; lit: left_on still_on turned_on encendido prendido;
    stocked: stocked restocked full filled surtido lleno; empty: empty out_of ran_out vacio agoto acabo;
    labeled: labeled labelled label dated etiqueta etiquetado fechado; unlabeled: unlabeled undated;
    covered: covered tapado cubierto; uncovered: uncovered destapado; indate: in_date vigente;
    expired: expired out_of_date past_date caducado vencido;
    working: working works running funciona funcionando sirve;
    broken: broken broke roto rota descompuesto descompuso averiado;
    damaged: damaged damage torn crushed dented ripped danado dano aplastado abollado;
    intact: intact undamaged intacto; frozen: frozen congelado congelados;
    thawed: thawed thawing melted descongelado derretido; match: match coincide cuadra;
    missing: missing short falta faltan faltaron faltante; forgot: forgot forgotten skipped olvide olvido;
    wear: wear worn wore puesto; change: change replaced cambiar cambio;
    landed: fell_on_my fell_on_his fell_on_her me_cayo le_cayo; hand: hand mano;
    calibrate: calibrate calibrar; thermometer: thermometer probe termometro;
    sanitizer: sanitizer desinfectante; lunch: lunch almuerzo; dinner: dinner supper cena;
    breakfast: breakfast desayuno; cold: cold frio fria; hot: hot caliente;
    good: ok okay fresh fresco fine good done great pass passed ready bien listo lista hecho bueno
        correcto cumple buen no_problem no_problems no_issues sin_problema sin_problemas no_hay_problema;
    bad: bad fail failed spoiled mold moldy moho rotten clogged blocked overflowing mal podrido;
    begin: begin began start clocked_in came_in inicio empezar empece empezo comence comenzo entre
        entrada;
    end: end finish until till clocked_out leave fin final termina termine hasta salida sali;
    arrive: arrive arrival llegar llegue llego llegada llegamos;
    birth: birth born birthday dob nacimiento naci nacio; hire: hire contratacion contratado contrataron;
    death: death died dead fallecimiento fallecio muerte murio;
    expiry: expiry expires expiration use_by best_by caducidad caduca vence vencimiento;
    return: return be_back come_back came_back went_back go_back volver vuelvo volveria regreso
        regresar;
    happen: happen occurred incident accident paso ocurrio sucedio incidente accidente;
    first: first first_one 1st primer primera; second: second second_one 2nd segunda;
    third: third 3rd tercer; attend: attend be_there asistir venir; accept: accept aceptar aceptamos;
    refund: refund reembolso; usable: usable use using usar; priority: priority prioridad;
    high: high alta alto; low: low baja; medium: medium media; left: left izquierda; right: right derecha;
    slow: slow lento; rude: rude grosero; noise: noise noisy loud ruido; service: service servicio;
    table: table mesa; seal: seal gasket sello; dining: dining_room comedor;
    parking: parking_lot estacionamiento; meat: meat carne; dairy: dairy lacteos;
    produce: produce vegetables verduras; arm: arm brazo; leg: leg pierna; head: head cabeza; eye: eye ojo;
    foot: foot feet; finger: finger dedo; knee: knee rodilla; quantity: quantity qty amount cantidad;
    """
)

# A word on the right is a case of the meaning on the left, and not the other way round. "Fryer" in a message
# matches the option "Cooking equipment", but "cooking" does not match "Fryer".
BROADER_MEANINGS = _groups(
    """
    chemical: bleach degreaser sanitizer ammonia desengrasante; hospital: er; cooler: walkin reachin lowboy;
    cooking: fryer oven grill stove broiler steamer microwave salamander;
    plumbing: sink drain toilet faucet pipe inodoro tuberia grifo; electrical: outlet breaker enchufe light;
    power: outlet breaker enchufe; heating: heater furnace thermostat; register: pos terminal;
    furniture: chair booth stool silla; building: roof ceiling wall window techo pared ventana;
    poultry: chicken turkey duck pavo; meat: beef pork steak lamb; fish: salmon tuna cod tilapia atun;
    dairy: milk cheese yogurt queso; shellfish: shrimp crab lobster camaron; nuts: almond walnut cashew;
    wheat: gluten; service: waiter waitress server rude mesero mesera grosero;
    sick: vomit diarrhea fever nausea; staff: waiter waitress server host bartender mesero mesera;
    hand: finger thumb pulgar; object: hair glass plastic pelo cabello vidrio plastico;
    """
)

# Pairs of meanings. "The floor is dirty" fails the check "Floor is clean".
OPPOSITES = (
    ("clean", "dirty"),
    ("shut", "open"),
    ("off", "lit"),
    ("stocked", "empty"),
    ("labeled", "unlabeled"),
    ("covered", "uncovered"),
    ("indate", "expired"),
    ("working", "broken"),
    ("intact", "damaged"),
    ("frozen", "thawed"),
    ("match", "missing"),
)
# Meanings that fail a check whatever its label says: "the sink is leaking" fails "Hand sink".
PROBLEM_MEANINGS = word_set(
    "bad dirty empty unlabeled uncovered expired broken damaged thawed missing pest leak wrong"
)

# Words that can answer "Which part of the body?".
BODY_PARTS = """hand finger fingertip thumb palm wrist forearm arm elbow shoulder neck head face eye ear
    nose lip chest back hip leg thigh knee shin ankle foot feet toe knuckle forehead mano dedo pulgar palma
    muneca antebrazo brazo codo hombro cuello cabeza cara ojo oreja nariz labio pecho espalda cintura cadera
    pierna muslo rodilla tobillo pie nudillo"""
# A pattern for what can answer "What needs repair?": "walk-in", "ice machine", "maquina de hielo".
EQUIPMENT = (
    r"walk.?in|reach.?in|ice (?:machine|maker)|dish ?(?:machine|washer)|(?:coffee|espresso|soda) machine"
    r"|water heater|steam table|flat.?top|air condition(?:er|ing)|a/?c|fryer|oven|grill|griddle|stove|burner"
    r"|hood|cooler|freezer|fridge|refrigerator|sink|drain|toilet|faucet|pipe|mixer|slicer|blender|microwave"
    r"|toaster|printer|register|outlet|light|door|chair|heater|maquina de \w+|aire acondicionado"
    r"|camara(?: fria)?|mesa fria|freidora|horno|parrilla|plancha|estufa|quemador|campana|refrigerador|refri"
    r"|nevera|congelador|tarja|fregadero|lavamanos|lavavajillas|coladera|desague|inodoro|batidora|licuadora"
    r"|rebanadora|cafetera|microondas|impresora|enchufe|luz|foco|puerta|silla"
)
# A pattern for what can answer "Where?": "table 12", "dish pit", "cocina".
PLACES = (
    r"(?:table|booth|mesa) #?\d+|(?:(?:men's|women's|ladies'?) )?(?:rest|bath)room|dining room|parking lot"
    r"|(?:front|back) door|dish (?:pit|room|area)|(?:cook |hot )?line|prep area|store ?room"
    r"|dry storage|kitchen"
    r"|patio|bar|entrance|lobby|hallway|stairs|sidewalk|office|walk.?in|drive.?thr\w+|banos?(?: de \w+res)?"
    r"|comedor|estacionamiento|cocina|terraza|barra|entrada|pasillo|escaleras?|almacen|bodega|oficina|linea"
)
# Words that can answer a question labelled "Food" or "Product".
FOODS = """chicken turkey beef pork steak lamb fish salmon tuna shrimp soup stock chili rice beans sauce
    gravy pasta burger eggs milk cheese lettuce tomatoes potatoes salad stew brisket sausage pollo pavo res
    carne cerdo pescado atun camaron sopa caldo arroz frijoles salsa hamburguesa huevo leche queso lechuga
    papas guisado"""

# Everyday words that are not taken for a part of someone's name.
NOT_NAMES = FILLERS | word_set(
    """hi hello hey yes yeah yep nope ok okay sure thanks thank sorry oops um umm uh oh well actually wait
    good great fine perfect dear bye goodbye morning afternoon evening night tonight today tomorrow yesterday
    next last first second name names surname named called calling call book booked booking bookings reserve
    reserved reservation reservations table tables party group people person persons guest guests adult
    adults kid kids child children lunch dinner breakfast brunch supper inside outside indoor indoors outdoor
    outdoors patio seat seats seating cancel cancelled canceled change make made need needs want wants
    looking going coming running trying having wondering hoping speaking late early later sick allergic
    hungry afraid unable able interested available ready happy glad wrong right correct same different other
    another new more less only again under over after before between near instead maybe probably possible
    think believe said says say told tell check confirm verify find give put add move update use try let lets
    know help restaurant cafe bar grill pizza kitchen house street road food menu cuisine vegan vegetarian
    gluten birthday anniversary business wife husband partner friend friends family boss mom dad son daughter
    sister brother myself ourselves himself herself phone number email mail address time date day week
    weekend month one two three four five six seven eight nine ten eleven twelve pm am monday tuesday
    wednesday thursday friday saturday sunday slipped fell came went ate found saw got cut burned hurt
    complained ordered asked manager customer spelled spelt ill mr mrs ms miss dr sir madam doctor princess
    prince professor lord lady hola gracias buenas buenos dias tardes noches perdon claro vale bueno bien hoy
    manana ayer noche tarde nombre apellido apellidos llamo llama soy somos seremos quiero quisiera queremos
    necesito gustaria reserva reservar reservacion mesa persona personas adultos ninos cena cenar comer
    comida almuerzo afuera adentro terraza cancelar cambiar telefono correo numero celular esposa esposo
    amigos familia cumpleanos alergico alergica lunes martes miercoles jueves viernes sabado domingo senor
    senora senorita sr sra srta don dona dra doctora cliente clienta gerente dijo dice uno dos tres cuatro
    cinco seis siete ocho nueve diez"""
)
