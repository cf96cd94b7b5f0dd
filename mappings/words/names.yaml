# What gives away the names of people and firms among a column's values. The lists are model-labelled.
# Letter case, accents and full stops do not count. src/fields/personal/by-values.ts reads this.

legal forms: >-
  gmbh gbr kg ohg eg ug agrargenossenschaft ltd limited llc inc plc llp pty bv vof maatschap mts bvba nv sprl srl sarl sas
  earl gaec scea sa sl slu sat scoop cb lda ltda unipessoal eireli snc spa aps i/s a/s ab hb oy ky oü fie tü sia z/s zs uab
  žūb sro spol družstvo zoo doo opg kft bt zrt pfa еоод оод
given names: >-
  adam agnieszka alain albert alberto aleksander alessandro alexander alfred ana anders andre andrea andreas andrej andres
  andrew andris andrzej anna anne antanas anton antonio antti arne barbara bent bernard bernd birgit bjorn brian bruno carl
  carlos carmen catherine charles christian christine christoph claude claudia cornelis daniel david dieter dirk elena
  elisabeth elizabeth emma eric erik eva fernando francesco francisco franc francois frank frantisek franz friedrich georg
  george gerard gerhard gheorghe giovanni giuseppe gunnar hans heinrich heinz helena helmut hendrik henk henri henrik
  hermann ingrid ioan ion isabel istvan ivan jaan jacques jakob james jan jane janez janis janos jaroslav javier jean jens
  jesus jiri joan joao johan johann johannes john jonas jordi jorge jorgen jose josef josep joseph josip jozef joze juan
  juha juhani jurgen juris karin karl katarzyna kees klaus knud krzysztof lars laszlo laura linda luc luigi luis maarten
  manfred manuel marc marco marek margaret maria marie marija mario mark marko markus martin mary matthias matti michael
  michel miguel mikko milan miroslav monika niels nicolas nils ole olaf olivier paolo patrick paul paulo pavel pedro pekka
  per peeter peter petr petras philippe pierre piet pieter piotr rafael ramon richard robert roberto rosa sabine sarah
  sean soren stanislaw stefan stephen susan sven teresa thomas tiit tomas tomasz toomas ursula uwe vaclav vasile vladimir
  vytautas walter werner wilhelm willem william wolfgang zoltan alan alice amy andy ben bill bob chris dave dennis
  donald ed edward emily gary greg harry helen ian jack jeff jennifer jim joe julia julie kate keith ken kevin larry
  lisa matt mike nancy neil nick philip rachel rob ron sam scott simon steve steven stuart sue susanne tim tom tony
