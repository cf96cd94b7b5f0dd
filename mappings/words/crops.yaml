# Words for common crops, and for broad kinds of land, by language. The lists are model-labelled.
# Letter case and accents do not count. A word of five letters or more is found inside others, so most are stems.
# A shorter one must stand alone, unless a * says where it may go on. src/mapping/draft/crop-words.ts reads this.

en:
  crops: >-
    wheat barley oat oats rye maize corn rice sorghum millet triticale rapeseed canola oilseed sunflower soybean soy soya
    potato beet beets bean beans pea peas lentil chickpea alfalfa lucerne clover cotton sugarcane tobacco flax hemp hops
    vineyard grape apple pears cherries almond walnut olives citrus berries tomato onion carrot cabbage lettuce vegetable
    cereal coffee cocoa cassava groundnut peanut banana cowpea sesame ryegrass fodder silage hay
  land: arable grass pasture meadow fallow orchard forest woodland cropland greenhouse paddy grazing crop crops
de:
  crops: >-
    weizen gerste hafer roggen *mais dinkel triticale *raps sonnenblume sojabohne kartoffel rübe* *rübe *rüben erbse bohne
    lupine luzerne klee* *klee hirse hopfen spargel erdbeer gemüse getreide *obst reben äpfel zwiebel möhre kürbis ackergras
  land: acker grünland wiese weide brache dauerkultur wald forst hecke blühfläche streuobst
nl:
  crops: >-
    tarwe gerst haver rogge *mais koolzaad aardappel bieten erwten bonen luzerne klaver vlas uien appel peren aardbei
    groente wortel spruitkool bloemkool tulp* lelie granen hennep
  land: grasland bouwland weiland braak blijvend tijdelijk sloot boomgaard bos
fr:
  crops: >-
    blé orge avoine seigle maïs épeautre triticale colza tournesol soja pomme betterave pois féverole haricot lentille
    luzerne trèfle lin chanvre vigne légume céréale sarrasin froment riz fourrag chicorée
  land: prairie jachère verger pâturage arables estive forêt herbe hiver printemps
es:
  crops: >-
    trigo cebada avena centeno maíz arroz girasol colza patata remolacha guisante garbanzo lenteja alfalfa veza algodón
    olivar olivo viñedo viña almendro naranjo cítrico frutal tomate cebolla hortaliza hortícola melocotón cereales
  land: barbecho pasto pastizal pradera arables forestal huerta invernadero improductivo
ca:
  crops: blat ordi civada sègol panís arròs gira-sol colza userda alfals olivera oliveres vinya vinyes ametller presseguer pomera pèsol
  land: guaret pastura farratge horta
pt:
  crops: >-
    trigo cevada aveia centeio milho arroz girassol soja batata feijão luzerna azevém algodão café cana olival vinha
    amendoal amêndoa pomar hortícola sorgo mandioca milheto tremoço
  land: pousio pastagem pastagens prado floresta forrageira sobreiro
it:
  crops: >-
    frumento grano orzo avena segale mais granturco riso girasole soia patata barbabietola medica trifoglio olivo oliveto
    vite vigneto pomodoro melo nocciolo ortaggi favino agrumi
  land: seminativ pascolo prato prati bosco maggese frutteto erbaio foragg
ro:
  crops: grâu orz ovăz secară porumb floarea rapiță soia cartof sfeclă mazăre lucernă trifoi legume vii vie
  land: arabil pășun fâneț livadă livezi pădur terenuri pârloagă
da:
  crops: hvede *byg havre *rug *majs *raps kartof *roer ærter hestebønne lucerne kløver rajgræs æbler jordbær grøntsag
  land: græs* *græs brak* *brak skov* omdrift
sv:
  crops: '*vete *korn havre råg höstråg majs *raps potatis betor ärter åkerbön klöver rågvete grönsak'
  land: vall* *vall träda betesmark slåtter åker åkermark skyddszon
"no":
  crops: hvete bygg havre rug potet oljevekst erter grovfôr grønnsak
  land: fulldyrka overflatedyrka innmarksbeite beite eng
fi:
  crops: vehnä *ohra kaura *ruis maissi rypsi rapsi peruna juurikas herne härkäpapu apila kumina mansikka vilja
  land: nurmi nurmet kesanto laidun pelto suojavyöhyke
et:
  crops: '*nisu *oder kaer rukis mais *raps *rüps kartul hernes põlduba ristik lutsern tatar köögivil teravil'
  land: rohumaa kõrrelis liblikõielis kesa *kesa karjamaa põllukultuur
lv:
  crops: kvieši mieži auzas rudzi kukurūza rapsis kartupe bietes zirņi pupas āboliņ lucerna griķi dārzeņ ābeles
  land: zālāj papuve aramzeme ganības
lt:
  crops: kviečiai miežiai avižos rugiai kukurūzai rapsai bulvės runkeliai žirniai pupos dobilai liucerna grikiai daržovės javai
  land: pievos ganyklos pūdymas žolės uogynai sodai
pl:
  crops: >-
    pszenica pszenżyto jęczmień owies żyto kukurydza rzepak ziemniak burak groch łubin lucerna koniczyna gryka słonecznik
    jabłoń truskawka warzyw zboża
  land: łąka łąki pastwisk ugór trawy orne tuz sad
cs:
  crops: pšenice ječmen oves žito kukuřice řepka brambor cukrovka řepa hrách vojtěška jetel slunečnice mák chmel vinice zelenina
  land: travní orná úhor louka pastvin sad ozimá jarní
sk:
  crops: pšenica jačmeň ovos raž kukurica repka zemiak repa hrach lucerna ďatelina slnečnica sója vinohrad zelenina
  land: trávny trávy orná úhor lúka pasienok ozimná jarný
sl:
  crops: pšenica ječmen oves rž koruza ogrščica krompir pesa grah lucerna detelja sončnic hmelj vinograd buče zelenjad
  land: travinje travnik njiva praha pašnik sadovnjak trave
hr:
  crops: pšenica ječam zob raž kukuruz repica krumpir grašak lucerna djetelina suncokret soja vinograd maslin povrće
  land: oranica livada pašnjak ugar voćnjak
hu:
  crops: búza árpa zab rozs kukorica repce burgonya cukorrépa borsó lucerna napraforgó szója szőlő zöldség
  land: szántó legelő gyep rét ugar gyümölcsös
bg:
  crops: пшеница ечемик овес ръж царевица рапица слънчоглед картоф люцерна лозя зеленчу
  land: обработваем пасищ ливад угар насаждения
uk:
  crops: пшениця ячмінь овес жито кукурудза ріпак соняшник картопл буряк соя горох
  land: рілля пасовищ сіножат пар
el:
  crops: σιτάρι σίτος κριθάρι βρώμη αραβόσιτος καλαμπόκι βαμβάκι ελαιών αμπέλ μηδική ρύζι πατάτ
  land: βοσκότοπ αγρανάπαυση αρόσιμ
tr:
  crops: buğday arpa yulaf mısır ayçiçeği pamuk patates pancar yonca zeytin fındık
  land: nadas mera tarla
ja:
  crops: '*水稲* *小麦* *大麦* *大豆* *そば* *野菜* *果樹* *馬鈴薯* *てん菜*'
  land: 田 畑 *水田* *牧草* *樹園地*
