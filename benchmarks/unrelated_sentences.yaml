# Written by a language model, and not checked by native speakers. Within a language, the six
# sentences are about a refund, the weather, a password, dinner, a train and a cat.
English: [Refunds are possible within thirty days., "The weather is nice today, so I am going to the park.", Open the settings to change your password., My mother cooked fish soup for dinner., The train leaves the station at seven., The black cat is sleeping under the table.]
German: [Eine Erstattung ist innerhalb von dreißig Tagen möglich., "Das Wetter ist heute schön, also gehe ich in den Park.", "Öffnen Sie die Einstellungen, um Ihr Passwort zu ändern.", Meine Mutter hat zum Abendessen Fischsuppe gekocht., Der Zug verlässt den Bahnhof um sieben., Die schwarze Katze schläft unter dem Tisch.]
French: [Le remboursement est possible sous trente jours., "Il fait beau aujourd'hui, alors je vais au parc.", Ouvrez les paramètres pour changer votre mot de passe., Ma mère a préparé une soupe de poisson pour le dîner., Le train quitte la gare à sept heures., Le chat noir dort sous la table.]
Spanish: [El reembolso es posible en un plazo de treinta días., "Hoy hace buen tiempo, así que voy al parque.", Abra los ajustes para cambiar su contraseña., Mi madre cocinó sopa de pescado para la cena., El tren sale de la estación a las siete., El gato negro duerme debajo de la mesa.]
Polish: [Zwrot pieniędzy jest możliwy w ciągu trzydziestu dni., "Dziś jest ładna pogoda, więc idę do parku.", "Otwórz ustawienia, aby zmienić hasło.", Moja mama ugotowała na kolację zupę rybną., Pociąg odjeżdża ze stacji o siódmej., Czarny kot śpi pod stołem.]
Czech: [Vrácení peněz je možné do třiceti dnů., "Dnes je hezké počasí, a tak jdu do parku.", Pro změnu hesla otevřete nastavení., Maminka uvařila k večeři rybí polévku., Vlak odjíždí z nádraží v sedm hodin., Černá kočka spí pod stolem.]
Turkish: [İade otuz gün içinde yapılabilir., "Bugün hava güzel, bu yüzden parka gidiyorum.", Şifrenizi değiştirmek için ayarları açın., Annem akşam yemeği için balık çorbası pişirdi., Tren istasyondan saat yedide kalkıyor., Siyah kedi masanın altında uyuyor.]
Finnish: [Hyvitys on mahdollinen kolmenkymmenen päivän kuluessa., "Tänään on kaunis sää, joten menen puistoon.", Avaa asetukset vaihtaaksesi salasanasi., Äitini keitti päivälliseksi kalakeittoa., Juna lähtee asemalta seitsemältä., Musta kissa nukkuu pöydän alla.]
Swahili: [Unaweza kurudishiwa pesa ndani ya siku thelathini., "Hali ya hewa ni nzuri leo, kwa hiyo ninaenda bustanini.", Fungua mipangilio ili kubadilisha nenosiri lako., Mama yangu alipika supu ya samaki kwa chakula cha jioni., Treni inaondoka kituoni saa moja., Paka mweusi amelala chini ya meza.]
Vietnamese: [Bạn có thể được hoàn tiền trong vòng ba mươi ngày., Hôm nay trời đẹp nên tôi đi công viên., Hãy mở phần cài đặt để đổi mật khẩu của bạn., Mẹ tôi đã nấu canh cá cho bữa tối., Tàu rời nhà ga lúc bảy giờ., Con mèo đen đang ngủ dưới gầm bàn.]
Russian: [Возврат денег возможен в течение тридцати дней., "Сегодня хорошая погода, поэтому я иду в парк.", "Откройте настройки, чтобы изменить пароль.", Мама приготовила на ужин рыбный суп., Поезд отправляется со станции в семь часов., Чёрная кошка спит под столом.]
Ukrainian: [Повернення коштів можливе протягом тридцяти днів., "Сьогодні гарна погода, тому я йду до парку.", "Відкрийте налаштування, щоб змінити пароль.", Мама приготувала на вечерю рибну юшку., Потяг вирушає зі станції о сьомій., Чорна кішка спить під столом.]
Kazakh: [Ақшаны отыз күн ішінде қайтаруға болады., "Бүгін ауа райы жақсы, сондықтан саябаққа барамын.", Құпиясөзді өзгерту үшін баптауларды ашыңыз., Анам кешкі асқа балық сорпасын пісірді., Пойыз бекеттен сағат жетіде шығады., Қара мысық үстелдің астында ұйықтап жатыр.]
Greek: [Η επιστροφή χρημάτων γίνεται εντός τριάντα ημερών., Σήμερα ο καιρός είναι καλός και πηγαίνω στο πάρκο., Ανοίξτε τις ρυθμίσεις για να αλλάξετε τον κωδικό σας., Η μητέρα μου μαγείρεψε ψαρόσουπα για βραδινό., Το τρένο φεύγει από τον σταθμό στις επτά., Η μαύρη γάτα κοιμάται κάτω από το τραπέζι.]
Armenian: [Գումարը կարելի է վերադարձնել երեսուն օրվա ընթացքում։, Այսօր եղանակը լավն է և ես գնում եմ այգի։, Գաղտնաբառը փոխելու համար բացեք կարգավորումները։, Մայրս ընթրիքի համար ձկան ապուր եփեց։, Գնացքը կայարանից մեկնում է ժամը յոթին։, Սև կատուն քնած է սեղանի տակ։]
Georgian: [თანხის დაბრუნება შესაძლებელია ოცდაათი დღის განმავლობაში., დღეს კარგი ამინდია და პარკში მივდივარ., პაროლის შესაცვლელად გახსენით პარამეტრები., დედამ ვახშმად თევზის წვნიანი მოამზადა., მატარებელი სადგურიდან შვიდ საათზე გადის., შავ კატას მაგიდის ქვეშ სძინავს.]
Hebrew:
  - אפשר לקבל החזר כספי בתוך שלושים יום.
  - מזג האוויר נעים היום ולכן אני הולך לפארק.
  - פתחו את ההגדרות כדי לשנות את הסיסמה.
  - אמא שלי בישלה מרק דגים לארוחת הערב.
  - הרכבת יוצאת מהתחנה בשעה שבע.
  - החתול השחור ישן מתחת לשולחן.
Arabic:
  - يمكن استرداد المبلغ خلال ثلاثين يوما.
  - الطقس جميل اليوم لذلك سأذهب إلى الحديقة.
  - افتح الإعدادات لتغيير كلمة المرور.
  - طبخت أمي حساء السمك للعشاء.
  - يغادر القطار المحطة في الساعة السابعة.
  - القطة السوداء نائمة تحت الطاولة.
Amharic: [ገንዘብ በሰላሳ ቀናት ውስጥ መመለስ ይቻላል።, ዛሬ አየሩ ጥሩ ስለሆነ ወደ መናፈሻ እሄዳለሁ።, የይለፍ ቃልዎን ለመቀየር ቅንብሮችን ይክፈቱ።, እናቴ ለእራት የአሳ ሾርባ ሰራች።, ባቡሩ በአንድ ሰዓት ከጣቢያው ይነሳል።, ጥቁሯ ድመት ከጠረጴዛው ስር ተኝታለች።]
Hindi: [तीस दिनों के भीतर पैसे वापस मिल सकते हैं।, आज मौसम अच्छा है इसलिए मैं पार्क जा रहा हूँ।, अपना पासवर्ड बदलने के लिए सेटिंग खोलें।, मेरी माँ ने रात के खाने में मछली का सूप बनाया।, रेलगाड़ी सात बजे स्टेशन से निकलती है।, काली बिल्ली मेज़ के नीचे सो रही है।]
Bengali: [ত্রিশ দিনের মধ্যে টাকা ফেরত পাওয়া যায়।, আজ আবহাওয়া ভালো তাই আমি পার্কে যাচ্ছি।, পাসওয়ার্ড বদলাতে সেটিংস খুলুন।, আমার মা রাতের জন্য মাছের ঝোল রান্না করেছেন।, ট্রেন সাতটায় স্টেশন ছাড়ে।, কালো বিড়ালটি টেবিলের নিচে ঘুমাচ্ছে।]
Tamil: [முப்பது நாட்களுக்குள் பணத்தைத் திரும்பப் பெறலாம்., இன்று வானிலை நன்றாக இருப்பதால் பூங்காவுக்குச் செல்கிறேன்., கடவுச்சொல்லை மாற்ற அமைப்புகளைத் திறக்கவும்., என் அம்மா இரவு உணவுக்கு மீன் குழம்பு சமைத்தார்., ரயில் ஏழு மணிக்கு நிலையத்திலிருந்து புறப்படும்., கருப்புப் பூனை மேசையின் கீழ் தூங்குகிறது.]
Thai: [สามารถขอคืนเงินได้ภายในสามสิบวัน, วันนี้อากาศดีฉันจึงไปสวนสาธารณะ, เปิดการตั้งค่าเพื่อเปลี่ยนรหัสผ่านของคุณ, แม่ทำซุปปลาเป็นอาหารเย็น, รถไฟออกจากสถานีตอนเจ็ดโมง, แมวดำกำลังนอนอยู่ใต้โต๊ะ]
Korean: [환불은 삼십 일 이내에 가능합니다, 오늘은 날씨가 좋아서 공원에 갑니다, 비밀번호를 바꾸려면 설정을 여세요, 어머니가 저녁으로 생선국을 끓이셨습니다, 기차는 일곱 시에 역을 떠납니다, 검은 고양이가 탁자 밑에서 자고 있습니다]
Chinese: [三十天之内可以申请退款。, 今天天气很好，所以我去公园。, 请打开设置来修改您的密码。, 妈妈晚饭做了鱼汤。, 火车七点从车站出发。, 黑猫正在桌子下面睡觉。]
Japanese: [返金は三十日以内であれば可能です。, 今日は天気がいいので公園に行きます。, パスワードを変更するには設定を開いてください。, 母は夕食に魚のスープを作りました。, 電車は七時に駅を出発します。, 黒い猫が机の下で寝ています。]
Emoji: [💰🔙📅, 🌞🌳🚶, 🔑🔧🔒, 🐟🍲👩, 🚆🕖🚉, 🐈💤🪑]
Digits: ["30", "2417", "958 063", "71.5", "4096", "1889-03-12"]
