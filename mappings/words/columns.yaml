# What the words in a column's name mean, in the languages of Europe and in Japanese. The lists are model-labelled.
# Letter case and accents do not count. A word of up to three letters counts only where the rest of the compound is
# known too. A word may stand under several meanings. src/fields/words.ts reads this.

crop: >-
  crop crops commodity cdl kultur kulturart kulturen frucht fruchtart anbau ackerfrucht gewas teelt culture cultures cultu
  cult cul coltura colture prodotto cultivo cultivos producto cultiu cultius producte cultura culturas cultivado laborantza
  afgrøde afgroede afg gröda groeda vekst kasvi viljelykasvi kultuur põllukultuur kultūra kultūraugs kultūraugi augs
  pasėlis pasėliai pasėlių augalas augalai roślina rośliny uprawa uprawy plodina plodiny rastlina poljščina usjev usev
  növény hasznosítás planta ürün култура культура καλλιέργεια 作物 品目
# Words that name a crop only where the values are crops, or the name says "code" too.
plant: cover product produkt produit produto plant plants pflanze species espece especie specie gatunek
use: >-
  use usage landuse landcover lu lc lulc nutzung nutz nutzart nutzungsart bodennutzung bewirtschaftung gebruik grondgebruik
  landgebruik utilisation occupation couvert affectation uso usos ús ocupación ocupação cobertura utilizzo utilizzazione
  anvendelse användning markanvändning ägoslag arealbruk maankäyttö käyttö maakasutus kasutus lietojums naudmena naudmenos
  użytek użytkowanie využití využitie raba uporaba upotreba művelés folosință utilizare ползване χρήση 地目
code: >-
  code codes cod cd co c codi codigo codice kod kode kood koodi kods kodas kód šifra schlüssel schluessel key clave
  код κωδικός コード
name: >-
  name names nam naam nm n nom nome nombre nume navn namn nimi nimetus nosaukums pavadinimas nazwa název názov naziv ime
  név megnevezés denumire denominación denominazione designação bezeichnung bez text txt klartext label libelle lib title
  description descr desc descripción descrizione descrição beschreibung omschrijving oms beskrivning selite opis popis
  име назва όνομα 名 名称
type: type typ tipo tipus tip art class classe clase klasse klass soort vrsta druh rodzaj laji liik veids tipas 種類
english: english eng en e translated translation trans
hcat: hcat
original: original orig
main: >-
  main primary principal principale haupt hoofd hoved huvud pää põhi galvenā pagrindinis główna hlavní hlavná glavni
  glavna fő dominant majority
# Not this season's main crop, or not this year's value.
other: >-
  previous prev prior former old next second secondary sec third catch intercrop covercrop undersown under und sub
  vorjahr vj vorfrucht zwischen zweit neben untersaat nachfrucht vorig vorige voorteelt nateelt vanggewas volgteelt
  précédent précédente prec dérobée dérobées secondaire intermédiaire anterior secundario secundaria secun segundo
  segon precedente secondaria efterafgrøde forfrugt udlæg mellangröda fånggröda förfrukt edellinen esikasvi aluskasvi
  kerääjä eelmine vahekultuur iepriekšējā starpkultūra tarpinis poprzednia przedplon międzyplon poplon předplodina
  meziplodina medziplodina prejšnji naknadni prethodni előző másod
variety: >-
  variety cultivar sorte sort sorta ras variëteit variété variedad varietat variedade varietà lajike šķirne veislė
  odmiana odrůda odroda fajta soi сорт 品種
group: >-
  group grp gr gruppe groep groupe grupo grup gruppo grupp ryhmä rühm grupa grupė skupina csoport category cat kat
  kategorie categorie categoria kategori kategorija family famille familia група
# What else is said about a field.
aside: >-
  irrigation irrigated irr irrig bewässerung riego regadío rega soil boden bodem suelo organic öko bio eco eko luomu
  subsidy scheme support aid ayuda förder foerder toetus tuki measure maßnahme method status stat source quelle herkunft
  yield ertrag rendement confidence conf probability prob score percent pct count slope pendiente elevation height höhe
  erosion note notes comment remark bemerkung rotation system sistema price weight

id: >-
  id ident identifier identificator identificador identifiant identificatie identificativo identifikator identifikators
  identyfikator kennung tunnus tunniste azonosító uid uuid guid ref 識別
number: number num nr no nummer numero numéro número numer numurs numeris číslo številka broj szám număr номер 番号 nbr
# With "id", these make it the row's own.
own: local unique global feature feat geo lokal
# Made by a GIS program.
software: object objectid oid fid ogc ogr gid gml row index idx shape shp geom geometry geometrie gis st calc computed
inspire: inspire
field: >-
  field fields cropfield parcel parcels plot polygon poly paddock schlag teilschlag feld parzelle perceel parcelle parc par
  parcela parcella appezzamento recinto recinte talhão subparcela mark skifte teig lohko kasvulohko põld põllu lauks
  lauka laukas lauko działka działki pozemek zákres pozemok poljina polje tábla lot lote gleba potrero teilstück tarla парцел
  поле поля ділянка участок αγροτεμάχιο 筆 圃場
block: >-
  block blok blk bloc bloque blocco feldblock feldstück markblok fb flik ilot îlot peruslohko massiiv põllumassiiv bloks
  blokas blokk dpb lpis reference referenz referentie cadastral cadastre kataster catastral flurstück polígono блок
  section sección foglio particella mappale padrón khasra kvartal

year: >-
  year yr jahr jaar année annee an año anio anyo any ano anno år aar vuosi aasta gads metai rok leto godina év anul
  campaign campagne campaña campanya campanha campagna kampagne season saison safra година рік έτος 年 年度 kampania kampaň
  exercice ejercicio
date: >-
  date dat dt datetime time timestamp datum dato data fecha päivä pvm kuupäev aeg datums dátum stand zeit дата
  ημερομηνία 日付 birthdate geburtsdatum gebdatum gebdat fødselsdato 生年月日
observed: >-
  observation observed determination acquisition acquired survey surveyed mapped captured image imagery issue erfassung
  erfasst aufnahme überprüfung ueberpruefung bezug opname levé relevé rilievo erf datafangst
valid: valid validity lifespan gültig gueltig guelt gült geldig validité validez vigencia validade gyldig giltig platnost
start: from start begin beginn von ab vanaf van début inicio desde inizio fra från alku algus nuo od
end: >-
  end until to expiry expires bis ende eind einde tot fin fim hasta fine baja til till slut loppu lõpp līdz iki do konec
changed: >-
  changed change modified modification mod updated update edited edit created creation änderung aenderung geändert
  aktualisiert bearbeitung erstellt mutatie wijziging maj modificación alteração aggiornamento ændret ändrad muutos muutmise
  zmiana změna sprememba izmjena creator editor bearbeiter chg upd
# The dates of other things than the boundary.
event: >-
  sown sowing sow seeding planted planting harvest harvested mowing emergence aussaat ansaat saat pflanz ernte mahd zaai
  oogst semis plantation récolte siembra plantación cosecha plantio colheita semina impianto raccolta sådd skörd kylvö
  külv niitmise sėja siew zbiór setí setev sjetva vetés commitment verpflichtung export download print drilled lease
  pacht contract submitted filed złożenia eingang

area: >-
  area areal are size surface surf sup superficie superfície suprafață fläche flaeche flache fl größe groesse oppervlakte
  opp oppervl pinta ala pindala platība plotas powierzchnia pow výměra vym plocha površina terület acreage площ площа площадь
  έκταση 面積
unit: ha hectare hectares hektar hectareas acre acres m2 sqm qm km2 daa dekar decare decares декар дка
confirmed: confirmed determined approved fastställd festgestellt vastgesteld constatée determinada accertata
perimeter: perimeter perim périmètre perímetro umfang omtrek length leng len länge obvod obwód obseg

place: >-
  country state region county cnty district municipality muni mun town city village parish province prov nuts lau fips
  admin adm government postcode zip tile sheet zone zona watershed catchment basin bundesland kreis landkreis gemeinde
  gemarkung flur ort kanton plz ags gemeente provincie commune insee département municipio municipi provincia comarca
  concelho freguesia distrito comune regione kommune kommun län kunta maakond vald novads pagasts savivaldybė seniūnija
  gmina powiat województwo obręb teryt obec okres kraj katastr lokalita občina općina županija település megye județ
  comuna siruta община област 市町村

# Personal data.
person: >-
  owner owners farmer holder tenant applicant grower claimant beneficiary lessee landlord eigentümer eigentuemer besitzer
  pächter paechter antragsteller bewirtschafter landwirt betriebsinhaber nutzer eigenaar aanvrager gebruiker pachter landbouwer
  exploitant propriétaire agriculteur demandeur bénéficiaire titular propietario propietari solicitante agricultor
  beneficiario proprietário produtor requerente proprietario conduttore richiedente ejer ansøger ägare brukare sökande
  eier søker omistaja viljelijä hakija omanik taotleja īpašnieks pretendents savininkas valdytojas pareiškėjas właściciel
  rolnik wnioskodawca vlastník uživatel žadatel žiadateľ lastnik nosilec vlasnik nositelj tulajdonos gazdálkodó kérelmező
  proprietar fermier solicitant собственик бенефициент власник 所有者 耕作者 landowner lessor verpächter bailleur arrendatario
  地権者 地主 名義人 借受人 貸付人 申請者 担当者 agronomist agronom agronome agrónomo adviser advisor consultant inspector manager
  contractor berater bearbeiter sachbearbeiter prüfer kontrolleur conseiller technicien responsable responsável user
  username login editor creator benutzer utilisateur usuario utente użytkownik
business: >-
  farm holding business company enterprise client customer operator producer herd betrieb unternehmen firma bedrijf
  relatie exploitation entreprise explotación explotació exploração empresa fazenda azienda bedrift virksomhed företag kund
  foretak maatila tila tilan ettevõte saimniecība klients ūkis ūkio valda valdos gospodarstwo gospodarstwa producent podnik subjekt kmetija kmg
  gospodarstvo ügyfél exploatație expl partner partenaire imóvel 農家 経営体 法人
application: >-
  application claim dossier antrag aanvraag demande solicitud expediente exp sol·licitud candidatura pedido domanda
  fascicolo journal ansøgning ansökan søknad hakemus hakemuksen taotlus iesniegums paraiška paraiškos wniosek wniosku žádost žádosti žiadosť žiadosti vloga zahtjev
  kérelem cerere
register: >-
  cvr cpr kvk bsn kbo siret siren pacage bnr bnrzd cuaa piva nif nifap cif dni cpf cnpj vat tax taxid iban ssn sbi orgnr
  ytunnus registrikood isikukood ičo nip regon pesel oib cui cnp egn afm steuernummer 認定番号
identity: >-
  firstname lastname surname familyname givenname fullname vorname nachname voornaam achternaam prénom apellido apellidos
  cognome sobrenome efternavn efternamn sukunimi nazwisko příjmení birth birthday geburt geboorte naissance nacimiento
  dob birthdate geburtsdatum gebdatum gebdat gebjahr urodzenia narození nascita nascimento fødselsdato 氏名 生年月日
contact: >-
  email mail phone telephone telefon telefono telefoon mobile mobil tel fax address adress adresse adres dirección endereço
  indirizzo street straße strasse straat 住所 電話

# Words that mean none of these, though a part of them would.
plain: >-
  grid hybrid arid humid paid solid centroid farmland farming farmed grassland cropland woodland wetland grünland
  ackerland landscape landschaft landwirtschaft landwirtschaftlich agriculture agricultural agricultura ownership
  database dataset namespace codespace specific existing declared claimed applied net netto gross brutto total last map
  landbouw smallholder smallholders land href version permanent ec explanation explanatory explicit fach record sys
  letzte dernière última agronomic agronomy advisory
