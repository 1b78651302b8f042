package pricefile

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// role is what a column holds.
type role int

const (
	noRole role = iota
	openRole
	highRole
	lowRole
	closeRole
	volumeRole
	quoteVolumeRole
	priceRole // neither an open nor a close, by its name
	adjustedRole
	symbolRole
	nameRole
	marketCapRole
	otherRole // known, and of no use
	roles
)

// roleNames are written as normalize leaves them.
var roleNames = [roles]string{
	openRole:        "open 24hopen opening openprice openingprice priceopen eroffnung eroffnungskurs eroffn apertura abertura ouverture ouv 开盘 开盘价 始値 시가",
	highRole:        "high 24hhigh highprice pricehigh hoch maximo maxima massimo plushaut haut 最高 最高价 高値 고가",
	lowRole:         "low 24hlow lowprice pricelow tief minimo minima plusbas bas 最低 最低价 安値 저가",
	closeRole:       "close closing closeprice closingprice priceclose closelast last lastprice schluss schlusskurs zuletzt cierre ultimo fechamento chiusura cloture dernier 收盘 收盘价 終値 종가",
	volumeRole:      "volume vol basevolume volumefrom volumen 成交量",
	quoteVolumeRole: "quotevolume quoteassetvolume volumeto totalvolume turnover",
	priceRole:       "price priceusd usdprice value rate kurs preis precio preco prezzo prix cours",
	adjustedRole:    "adjclose adjustedclose",
	symbolRole:      "symbol symbols ticker pair asset coin instrument market product productid instid security tradingpair currencypair",
	nameRole:        "name slug coinname id coinid code",
	marketCapRole:   "marketcap",
	otherRole:       "index no row unnamed0 indexlevel0 change return returns count trades dividends stocksplits",
}

var remark = regexp.MustCompile(`\(.*?\)|\[.*?\]|^\d\. `)

// normalize keeps a name's letters and digits, in lower case and without accents or a bracketed unit.
func normalize(name string) string {
	if bare := remark.ReplaceAllString(name, ""); strings.TrimSpace(bare) != "" {
		name = bare
	}
	return norm.NFC.String(strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(name)))
}

func among(list, name string) bool { return name != "" && strings.Contains(" "+list+" ", " "+name+" ") }

func roleOf(name string) role {
	key := normalize(name)
	for r, names := range roleNames {
		if among(names, key) {
			return role(r)
		}
	}
	// "Volume USDT" is in the quote currency, "Volume BTC" is not, and "Volume MA" is an indicator.
	if words := strings.Fields(strings.ToLower(strings.NewReplacer("_", " ", "-", " ").Replace(name))); len(words) == 2 {
		switch field := roleOf(words[0]); {
		case field == volumeRole && strings.Contains(words[1], "usd"):
			return quoteVolumeRole
		case field == volumeRole && words[1] != "ma":
			return volumeRole
		case field != noRole && among("usd usdt eur gbp", words[1]):
			return field
		}
	}
	return noRole
}

// timeNames are in order of trust: a bar's start before a timestamp that may be its end, and an epoch before a local date.
var timeNames = strings.Fields(`opentime timeopen timeperiodstart starttime start unix unixtime unixtimestamp timestamp datetime date
	time snappedat dateutc timeutc gmttime datum fecha data jour zeit day period ts 日期 日付 날짜 ` + closingTimeNames)

const closingTimeNames = "closetime timeclose closetimestamp endtime endtimestamp timeperiodend"

func timeColumn(header []string) int {
	keys := make([]string, len(header))
	for i, name := range header {
		keys[i] = normalize(name)
	}
	for _, name := range timeNames {
		if i := slices.Index(keys, name); i >= 0 {
			return i
		}
	}
	return -1
}

func isTimeName(name string) bool { return slices.Contains(timeNames, normalize(name)) }

// rolesOf reads single letters as fields only where all of o, h, l and c are there, as they might be assets.
func rolesOf(header []string) []role {
	const letters = "ohlcv"
	all := make([]role, len(header))
	lettered := true
	for _, letter := range letters[:4] {
		lettered = lettered && slices.ContainsFunc(header, func(name string) bool { return strings.EqualFold(name, string(letter)) })
	}
	for i, name := range header {
		if all[i] = roleOf(name); lettered && len(name) == 1 {
			if k := strings.Index(letters, strings.ToLower(name)); k >= 0 {
				all[i] = openRole + role(k)
			}
		}
	}
	return all
}

func knownNames(header []string) (count int) {
	for i, r := range rolesOf(header) {
		if r != noRole || isTimeName(header[i]) {
			count++
		}
	}
	return count
}
