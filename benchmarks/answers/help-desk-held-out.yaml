# Mobile phone carrier
- input: "How long does it take to move my number over to you?"
  expected: "Number transfers are completed within two business days."
  right: ["Within 2 business days.", "Glad you're joining us! We'll have your number moved across in no more than two working days."]
  wrong: ["Number transfers are completed within two business weeks.", "Welcome aboard! Bringing a number across takes a minimum of two working days, and often longer."]
- input: "How much hotspot data comes with the Horizon plan?"
  expected: "The Horizon plan includes 25 GB of hotspot data per month."
  right: ["On Horizon you can use **25 GB** for hotspot each month. Anything else I can check?", "You get twenty-five gigabytes a month for tethering."]
  wrong: ["The Horizon plan includes 25 MB of hotspot data per month.", "Good question! With Horizon, you have **25 GB** to use on hotspot every week."]
- input: "Does unused data carry over?"
  expected: "No, unused data expires at the end of each billing cycle."
  right: ["I'm afraid it doesn't. Whatever you have left is lost when the billing cycle ends.", "Leftover data won't roll over; it expires as each billing cycle closes."]
  wrong: ["No, unused data expires at the end of each billing cycle. Anything left is added to the next cycle's allowance.", "Happily, whatever you haven't used when your billing cycle ends stays on your account for the next one."]
- input: "My phone was stolen. What should I do?"
  expected: "Suspend your line in the app straight away. Then file a police report and send us the reference number within 48 hours."
  right: ["Sorry to hear that! First, use the app to suspend your line immediately. Next, report the theft to the police and get the reference number to us within forty-eight hours.", "- **Right now:** suspend the line in the app\n- **Then:** make a police report\n- **Within 48 hours:** send us its reference number"]
  wrong: ["Suspend your line in the app straight away.", "So sorry! Open the app and suspend the line at once. After that, go to the police, and make sure we have the report's reference number within 48 days."]
- input: "What does roaming in Japan cost?"
  expected: "Roaming in Japan costs $8 per day."
  right: ["It's eight dollars a day. Enjoy the trip!", "While you're in Japan, we charge a daily roaming fee of $8."]
  wrong: ["Roaming in Japan costs $8 per hour.", "Enjoy the trip! Using your phone in Japan might be $5, $8 or $12 a day, I can't be sure which."]
- input: "Can I get my phone unlocked?"
  expected: "Yes. The phone must be fully paid off and active on our network for at least 60 days. Unlocking is free."
  right: ["You can, at no charge, once you've finished paying for the phone and it has been active with us for 60 days or more.", "Of course! There are two requirements:\n- No balance left on the device\n- A minimum of sixty days active on our network\n\nWe don't charge for the unlock."]
  wrong: ["Yes. The phone must be fully paid off and active on our network for at most 60 days. Unlocking is free.", "Of course! We'll unlock it for free after 60 days on our network, even if you still owe money on the phone."]
- input: "How do I set up an eSIM?"
  expected: "1. Connect to Wi-Fi.\n2. Scan the QR code in your welcome email.\n3. Restart your phone."
  right: ["Get on Wi-Fi first, then scan the QR code from your welcome email, and finish by restarting the phone.", "It's easy! Once you're connected to **Wi-Fi**, open the welcome email and scan its **QR code**. After that, **reboot** your phone."]
  wrong: ["1. Disconnect from Wi-Fi.\n2. Scan the QR code in your welcome email.\n3. Restart your phone.", "It's easy! Join a Wi-Fi network, scan the QR code printed on your paper bill, then reboot the phone."]
- input: "What number do I dial for voicemail?"
  expected: "Dial 171 from your mobile to reach voicemail."
  right: ["171, from your mobile.", "To hear your messages, just call **171** on your mobile phone."]
  wrong: ["Dial 117 from your mobile to reach voicemail.", "Thanks for asking! Voicemail is a handy way to catch missed calls, and there's a short number to dial from your mobile."]
- input: "When is the autopay payment taken?"
  expected: "Autopay charges your card three days before the due date."
  right: ["We take the payment from your card 3 days ahead of the date it's due.", "Three days before your bill's due date. That's when you'll see the charge on your card."]
  wrong: ["Autopay charges your card three days after the due date.", "Hi there! With autopay switched on, we bill your card on the due date itself."]
- input: "What happens when I use up my high-speed data?"
  expected: "Your speed drops to 512 kbps until the next billing cycle. There are no overage charges. You can buy an extra 5 GB for $10."
  right: ["You won't be charged for going over, but we slow you to 512 kbps until your new cycle starts. If you'd like more, $10 buys another 5 GB.", "| Item | Detail |\n|---|---|\n| Speed | 512 kbps until the next billing cycle |\n| Overage charges | None |\n| Optional top-up | 5 GB for $10 |"]
  wrong: ["Your speed drops to 512 kbps until the next billing cycle. There are no overage charges. You can buy an extra 10 GB for $5.", "We'll slow you to 512 kbps until the new cycle begins, and overage fees will be added to your bill. Another 5 GB is available for $10 if you want it!"]
- input: "How many lines can I have on a family account?"
  expected: "A family account can have up to six lines."
  right: ["Six at most.", "There's room for a maximum of 6 lines on one family account. Would you like to add one?"]
  wrong: ["A family account must have at least six lines.", "There's plenty of room! You can put as many as eight lines on one family account."]
- input: "Who can change the plan on a shared account?"
  expected: "Only the account owner can change the plan. Other members can view their own usage but cannot see the bill."
  right: ["Plan changes are reserved for the account owner. Everyone else can check their own usage, though the bill is hidden from them.", "The owner, and nobody else. Other members have access to their own usage but not to the bill."]
  wrong: ["Only the account owner can change the plan. Other members can view the bill but cannot see their own usage.", "Anyone on the account is welcome to switch the plan! Members other than the owner can check their own usage, though not the bill."]
- input: "Which plan includes calls to Mexico?"
  expected: "Calls to Mexico are included only in the Summit plan."
  right: ["Just Summit.", "You'll want **Summit**, as it's our one plan with calls to Mexico included."]
  wrong: ["Calls to Mexico are included only in the Horizon plan.", "Good news! Every plan we sell, Summit among them, comes with calling to Mexico."]
- input: "Can I return a phone I just bought?"
  expected: "Sure. Return it within 21 days in its original box. A $30 restocking fee applies."
  right: ["Yes, you have twenty-one days to bring it back in the box it came in, and there's a thirty-dollar restocking charge.", "No problem! We charge $30 for restocking, and the phone needs to be back with us in its original box within three weeks."]
  wrong: ["Sure. Return it within 21 days in its original box. No restocking fee applies.", "No problem! Pop it in the box it came in and get it to us within 12 days. We do charge $30 for restocking."]
- input: "How long is prepaid credit valid?"
  expected: "Prepaid credit is valid for 90 days from your last top-up."
  right: ["Ninety days, counted from the most recent top-up.", "Your balance lasts 90 days after you last topped up. Let me know if you need anything else!"]
  wrong: ["Prepaid credit is valid for 90 days from your first top-up.", "Sorry, I couldn't load how many days your prepaid credit is valid from your last top-up. Please try again."]

# Car and home insurance
- input: "What's the deductible for a windshield replacement?"
  expected: "The deductible for a windshield replacement is $75."
  right: ["Seventy-five dollars.", "If your windshield needs replacing, you'll pay a **$75** deductible. Sorry about the damage!"]
  wrong: ["The deductible for a windshield replacement is $750.", "Sorry about the damage! You'd pay a $75 deductible for a new windshield. That said, windshield replacements have no deductible at all."]
- input: "Does my home policy cover floods?"
  expected: "No, flood damage is not covered by the standard home policy. You can add flood cover for $18 a month. It starts 30 days after purchase."
  right: ["Floods are excluded from the standard policy, but an add-on is available at $18 monthly and takes effect thirty days after you buy it.", "Not as standard, unfortunately. For eighteen dollars per month you can add flood protection, which begins after a 30-day wait from purchase."]
  wrong: ["No, flood damage is not covered by the standard home policy. You can add flood cover for $18 a year. It starts 30 days after purchase.", "Not as standard, unfortunately. For $18 monthly you can add flood protection, and you're covered the moment you buy it."]
- input: "How soon must I report an accident?"
  expected: "You must report an accident within 72 hours."
  right: ["Please let us know no later than 72 hours after it happens. I hope everyone's okay.", "Within three days (72 hours)."]
  wrong: ["You must report an accident after 72 hours.", "I hope everyone's okay. You've got a full week to tell us about the accident."]
- input: "Do I get a rental car while mine is being repaired?"
  expected: "You get a rental car for up to 14 days if you use an approved repair shop."
  right: ["Yes, provided the work is done at an approved shop. The rental lasts a maximum of two weeks.", "Choose one of our approved repair shops and we'll give you a rental for as long as fourteen days."]
  wrong: ["You get a rental car for up to 14 days.", "You do! Take the car to any repair shop, approved or not, and we'll provide a rental for up to two weeks."]
- input: "What do I need for a burglary claim?"
  expected: "Please send:\n- The police report\n- A list of stolen items\n- Photos of the damage"
  right: ["We'll need photos of the damage, a list of what was taken, and the police report.", "I'm sorry this happened. To get started, send us three things: your **police report**, an **inventory of the stolen items** and **pictures of the damage**."]
  wrong: ["Please send:\n- A list of stolen items\n- Photos of the damage", "I'm sorry this happened. Just send pictures of the damage and a list of what was taken. We don't need the police report."]
- input: "How old does an additional driver have to be?"
  expected: "Additional drivers must be at least 21 years old."
  right: ["21 or older.", "We can add anyone who has reached the age of twenty-one, but nobody younger."]
  wrong: ["Additional drivers must be at least 25 years old.", "Happy to help! Anyone you add to the policy has to be younger than 21."]
- input: "Can I cancel my policy early?"
  expected: "Yes. Cancelling is free in the first 14 days. After that, we charge $45 and refund the unused premium."
  right: ["You can. There's no fee during the first two weeks; later on it costs $45, and you get the unused premium back.", "Certainly:\n- **First 14 days:** free\n- **Later:** $45 fee, with your unused premium refunded"]
  wrong: ["Yes. Cancelling is free in the first 14 days. After that, we charge $45 and keep the unused premium.", "You can! It costs $45 during the first two weeks, and after that it's free and you get your unused premium back."]
- input: "What's the limit for jewelry on my home policy?"
  expected: "Jewelry is covered up to $2,500 per item."
  right: ["Each piece is insured for a maximum of $2,500.", "We cover up to twenty-five hundred dollars for every individual item of jewelry."]
  wrong: ["Jewelry is covered up to $2,500 in total.", "Great question! Each piece you own is protected for as much as $5,200."]
- input: "Who pays the repair shop?"
  expected: "We pay the repair shop directly. You pay the deductible to the shop when you collect the car."
  right: ["The shop gets its payment straight from us, and you hand them your deductible at pickup.", "We settle up with the garage directly. Your part is the deductible, which you pay them when you pick up your car."]
  wrong: ["You pay the repair shop directly. We pay the deductible to the shop when you collect the car.", "We settle up with the garage directly. Your part is the deductible, which you must pay them when you first drop the car off."]
- input: "Am I covered for food delivery driving?"
  expected: "No, personal car policies do not cover paid delivery work."
  right: ["Unfortunately, delivering for pay is excluded from a personal car policy.", "You aren't. Paid deliveries fall outside your personal auto cover."]
  wrong: ["Yes, personal car policies do cover paid delivery work.", "Thanks for checking! Your personal car policy may cover paid deliveries, or it may exclude them, or it may cover just some."]
- input: "How far will roadside assistance tow me?"
  expected: "Roadside assistance includes towing for up to 40 miles."
  right: ["Up to forty miles.", "If you break down, a tow of as much as **40 miles** is included. Drive safely!"]
  wrong: ["Roadside assistance includes towing for up to 40 kilometers.", "If you break down, we'll tow you as far as **fourteen miles** and no further. Drive safely!"]
- input: "Is my house covered if I'm away for a long time?"
  expected: "Your home stays covered if it is empty for up to 45 days. For longer absences, tell us before you leave and turn off the water."
  right: ["An empty home is covered for as long as 45 days. Going for longer? Shut off the water and notify us ahead of your departure.", "You're fine for up to forty-five days away. Beyond that, we need to hear from you before you go, and the water has to be turned off."]
  wrong: ["Your home stays covered if it is empty for up to 45 days. For longer absences, tell us after you return and turn off the water.", "You're fine for up to forty-five days away. For a longer trip, let us know before you go and be sure to leave the water on."]
- input: "Is there a discount for bundling?"
  expected: "Bundling car and home insurance saves you 12% on both policies."
  right: ["There is! Insure your home and car together and each policy is twelve percent cheaper.", "Yes: 12% off both your car and home policies when you combine them."]
  wrong: ["Bundling car and home insurance saves you $12 on both policies.", "There is! Insure both with us and we'll take 12% off the car policy, while the home policy stays at full price."]
- input: "How does renewal work?"
  expected: "Your policy renews automatically each year. We email the new price 28 days before renewal. You can opt out in the online portal."
  right: ["It auto-renews annually unless you opt out through the online portal. Expect an email with the new price four weeks beforehand.", "Twenty-eight days ahead of renewal, you'll get the new price by email. The policy then rolls over by itself every year, though you can turn that off in the online portal."]
  wrong: ["Your policy renews automatically each month. We email the new price 28 days before renewal. You can opt out in the online portal.", "It rolls over by itself every year, and we email your new price 28 days in advance. The only way to opt out is by posting us a letter."]
- input: "When will my claim be paid?"
  expected: "Claims are paid within five business days of approval."
  right: ["Once it's approved, you'll be paid in five working days or less.", "Within 5 business days after we approve it."]
  wrong: ["Claims are paid within five business days of submission.", "I know waiting is hard! Claims are paid following approval, and our team works on them throughout the business day."]

# Hotel chain
- input: "What time is check-in?"
  expected: "Check-in starts at 3 p.m."
  right: ["From 15:00 onward.", "You're welcome to check in from three in the afternoon. We look forward to seeing you!"]
  wrong: ["Check-in ends at 3 p.m.", "We look forward to seeing you! You're welcome to check in from one in the afternoon."]
- input: "Can I bring my dog?"
  expected: "Yes. Dogs up to 20 kg are welcome for $35 per stay. They are not allowed in the restaurant."
  right: ["We'd love to meet your dog, as long as it weighs 20 kg or less. The fee is $35 for the whole stay, and the restaurant is off limits to dogs.", "You can!\n- Maximum weight: 20 kg\n- Fee: $35 a stay\n- No dogs in the restaurant"]
  wrong: ["Yes. Dogs up to 20 kg are welcome for $35 per night. They are not allowed in the restaurant.", "We'd love to meet your dog! It's $35 a stay for dogs of 20 kg or less, and they can join you in the restaurant too."]
- input: "When is breakfast on weekends?"
  expected: "Weekend breakfast is served from 7:30 to 11:00 a.m."
  right: ["On Saturdays and Sundays, you can have breakfast between 7:30 and 11 in the morning.", "7:30–11 a.m."]
  wrong: ["Weekend breakfast is served from 7:30 to 10:00 a.m.", "On Saturdays and Sundays, join us any time between half past six and eleven in the morning. Enjoy!"]
- input: "What's your cancellation policy?"
  expected: "Flexible bookings can be cancelled free until 24 hours before arrival. Saver bookings are non-refundable."
  right: ["| Rate | Cancellation |\n|---|---|\n| Flexible | Free until 24 hours before arrival |\n| Saver | No refund |", "There are no refunds on Saver. With Flexible, you pay nothing if you cancel at least 24 hours ahead of arrival."]
  wrong: ["Saver bookings can be cancelled free until 24 hours before arrival. Flexible bookings are non-refundable.", "Plans change, we understand! Both Flexible and Saver bookings get a full refund if you cancel 24 hours ahead of arrival."]
- input: "How much is valet parking?"
  expected: "Valet parking costs $42 per night."
  right: ["Forty-two dollars a night.", "Our valets will gladly park your car for a nightly charge of **$42**."]
  wrong: ["Valet parking costs $24 per night.", "Our valets will gladly look after your car for a single charge of $42, however many nights you stay."]
- input: "Who gets free late checkout?"
  expected: "Platinum members get free late checkout until 2 p.m."
  right: ["That's a Platinum perk: those members can stay until two in the afternoon at no charge.", "Platinum members do, until 2 p.m."]
  wrong: ["Silver members get free late checkout until 2 p.m.", "That's a Platinum perk! Those members can keep the room until four in the afternoon at no charge."]
- input: "How do I use the mobile key?"
  expected: "1. Check in through our app.\n2. Turn on Bluetooth.\n3. Hold your phone against the door lock."
  right: ["After checking in on the app, enable Bluetooth and touch your phone to the lock on your door.", "Happy to help! Start with app check-in. Then make sure **Bluetooth** is on, and hold the phone up against the lock."]
  wrong: ["1. Check in through our app.\n2. Turn off Bluetooth.\n3. Hold your phone against the door lock.", "Happy to help! The mobile key is a feature of our app that lets your phone work with the door lock, and guests love it."]
- input: "Can my kids use the pool?"
  expected: "Children under 14 may use the pool only when accompanied by an adult."
  right: ["They can, but any child younger than fourteen needs an adult with them.", "Yes! Just note that under-14s must be accompanied by a grown-up at the pool."]
  wrong: ["Children under 14 may use the pool even when not accompanied by an adult.", "Sorry, the pool is closed to anyone younger than fourteen, whether or not an adult comes along."]
- input: "Do you have an airport shuttle?"
  expected: "Yes. The free shuttle leaves Terminal 2 every 30 minutes. It runs from 5 a.m. to midnight."
  right: ["We do, and it's complimentary. Catch it at Terminal 2 every half hour between 5 a.m. and midnight.", "From five in the morning until midnight, a shuttle departs Terminal 2 at 30-minute intervals. There's no charge. Safe travels!"]
  wrong: ["Yes. The free shuttle leaves Terminal 3 every 30 minutes. It runs from 5 a.m. to midnight.", "We do, and it's complimentary! Catch it at Terminal 2 once an hour between 5 a.m. and midnight."]
- input: "Do my loyalty points expire?"
  expected: "Points expire after 18 months without a stay."
  right: ["They do if you go a year and a half without staying with us.", "Yes, you lose your points once eighteen months pass with no stay."]
  wrong: ["Points expire after 18 months without a stay. Points never expire.", "They do, I'm afraid. You lose them eighteen months after earning them, no matter how often you stay."]
- input: "Why is there a hold on my card?"
  expected: "We place a $100 hold at check-in to cover incidentals. It is released within seven days of checkout."
  right: ["That's the $100 we reserve for incidentals when you check in. We'll lift it no more than a week after you check out.", "Nothing to worry about! It's a hundred-dollar incidentals hold placed at check-in, and it comes off within 7 days of checkout."]
  wrong: ["We place a $100 hold at check-in to cover incidentals. It is released within seven hours of checkout.", "Nothing to worry about! We reserve $200 for incidentals when you check in and lift it within a week of checkout."]
- input: "Where is the gym?"
  expected: "The gym is on the fourth floor, next to the spa."
  right: ["Head up to floor 4 and you'll find it beside the spa.", "4th floor, right by the spa. Have a good workout!"]
  wrong: ["The gym is on the fifth floor, next to the spa.", "You'll find it near the spa, on the second, fourth or maybe sixth floor. Have a good workout!"]
- input: "Can I leave my luggage after checkout?"
  expected: "Sure. The concierge will store your bags for free until 9 p.m. on the day you check out."
  right: ["Of course! Leave them with the concierge at no cost, up to nine in the evening on your checkout day.", "Yes, free storage is available from the concierge until 21:00 that same day."]
  wrong: ["Sure. The concierge will store your bags for free until 9 p.m. on the day after you check out.", "Of course! For a small fee, the concierge will look after them until nine that evening."]
- input: "How many rooms do I need for a group rate?"
  expected: "Group rates apply to bookings of ten or more rooms."
  right: ["At least 10.", "Book a minimum of ten rooms and you qualify for our group pricing."]
  wrong: ["Group rates apply to bookings of ten or fewer rooms.", "We love hosting groups! You qualify once you reserve a dozen rooms, which is the minimum."]
- input: "Can I smoke on my balcony?"
  expected: "No, smoking is not permitted on balconies."
  right: ["Sorry, our balconies are smoke-free.", "I'm afraid you can't smoke out on the balcony. Thanks for understanding!"]
  wrong: ["Yes, smoking is permitted on balconies.", "The room itself is smoke-free, but feel free to light up out on the balcony."]

# University office
- input: "When is the last day to drop a course?"
  expected: "The last day to drop a course is Friday, October 9."
  right: ["Friday the 9th of October.", "You have until **Friday, Oct 9** to drop a class. Good luck this term!"]
  wrong: ["The last day to drop a course is Friday, October 16.", "You have until **Friday the 9th of November** to drop a class. Good luck this term!"]
- input: "How do I get an official transcript?"
  expected: "Order it through the student portal. Digital copies are free, and paper copies cost $12 each."
  right: ["Place your order in the student portal. You'll pay $12 per paper copy and nothing for a digital one.", "Request it on the student portal:\n- **Digital:** no charge\n- **Paper:** twelve dollars a copy"]
  wrong: ["Order it through the student portal. Paper copies are free, and digital copies cost $12 each.", "Just head to the student portal and place an order. It's $12 a copy, whether you go for digital or paper."]
- input: "What GPA do I need to keep my scholarship?"
  expected: "You need a cumulative GPA of at least 3.2 to keep your scholarship."
  right: ["A cumulative 3.2 or higher.", "Your scholarship continues as long as your cumulative GPA doesn't fall below 3.2."]
  wrong: ["You need a cumulative GPA of at least 2.3 to keep your scholarship.", "Good thing you checked! Keep your cumulative GPA under 3.2 and the scholarship stays yours."]
- input: "How many credits count as full-time?"
  expected: "Full-time undergraduates take at least 12 credits per semester."
  right: ["For undergrads, it's twelve or more credits each semester.", "As an undergraduate, you're full-time with a minimum of **12 credits** a semester."]
  wrong: ["Full-time undergraduates take at least 12 credits per year.", "As an undergraduate, you count as full-time once you carry twelve courses in a semester."]
- input: "How do I change my major?"
  expected: "1. Meet with your academic advisor.\n2. Get the new department's chair to sign the change form.\n3. Submit the form to the registrar."
  right: ["See your academic advisor first. Then have the change form signed by the chair of the department you're joining, and hand it in to the registrar.", "Exciting! Begin with an academic advisor meeting, collect your new department chair's signature on the change form, and finally send it to the registrar."]
  wrong: ["1. Meet with your academic advisor.\n2. Get the registrar to sign the change form.\n3. Submit the form to the new department's chair.", "Exciting! See your academic advisor, then hand the change form to the registrar. No one needs to sign it."]
- input: "I lost my student ID. Where can I get a new one?"
  expected: "Replacement IDs are issued in Alder Hall for $20."
  right: ["Stop by Alder Hall, where a new card will cost you twenty dollars.", "Alder Hall. The replacement fee is $20."]
  wrong: ["Replacement IDs are issued in Birch Hall for $20.", "It happens to everyone! Stop by Alder Hall and they'll make you a new card free of charge."]
- input: "Can I pay tuition in installments?"
  expected: "Yes. You can split tuition into four monthly payments. There is a $40 setup fee, but no interest."
  right: ["You can pay in 4 interest-free monthly installments, with a forty-dollar fee to set it up.", "Absolutely! Setting up the plan costs $40. You then pay once a month for four months, and we don't charge interest."]
  wrong: ["Yes. You can split tuition into four weekly payments. There is a $40 setup fee, but no interest.", "Absolutely! Spread it across four monthly payments. It's $40 to set up, and interest is added to each one."]
- input: "Can first-year students park on campus?"
  expected: "No, first-year students cannot park on campus unless they have a medical exemption."
  right: ["Only if they hold a medical exemption.", "Campus parking is off limits to first-years, except for those with a medical exemption."]
  wrong: ["No, first-year students cannot park on campus even if they have a medical exemption.", "They sure can! Campus parking is open to all first-years, with no medical exemption needed."]
- input: "How many guests can I bring to graduation?"
  expected: "Each graduate receives four guest tickets."
  right: ["Congratulations! You'll get tickets for 4 guests.", "Four, as that's how many guest tickets every graduate gets."]
  wrong: ["Each graduate receives two guest tickets.", "Congratulations! Each graduate receives guest tickets, and we can't wait to welcome your family."]
- input: "How do I appeal a grade?"
  expected: "Write to your instructor within ten days of the grade being posted. If you still disagree, appeal to the dean. The dean's decision is final."
  right: ["You have 10 days from when the grade is posted to contact your instructor in writing. If that doesn't settle it, take it to the dean, who has the last word.", "Start with a written message to the instructor, no later than ten days after the grade goes up. Still unhappy? Appeal to the dean, whose ruling is final."]
  wrong: ["Write to the dean within ten days of the grade being posted. If you still disagree, appeal to your instructor. The instructor's decision is final.", "Write to the instructor within 10 days of the grade going up, then go to the dean if you're still unhappy. You can always appeal the dean's ruling to the senate."]
- input: "How many hours can I work in a campus job?"
  expected: "Students may work up to 15 hours per week during term."
  right: ["In term time, the weekly cap is fifteen hours.", "No more than 15 hours a week while term is in session."]
  wrong: ["Students may work up to 15 hours per month during term.", "While term is in session, you need to put in fifteen hours a week or more. Good luck with the job!"]
- input: "Can I defer my admission?"
  expected: "You can defer admission for one year. Apply by June 1 and pay the $300 deposit. You may not enroll at another university in the meantime."
  right: ["Yes, for a year, as long as you don't enroll at a different university during that time. We need your application by the first of June, plus the $300 deposit.", "A one-year deferral is possible:\n- Apply no later than June 1\n- Pay the $300 deposit\n- Don't enroll at another university while deferred"]
  wrong: ["You can defer admission for one year. Apply by July 1 and pay the $300 deposit. You may not enroll at another university in the meantime.", "Yes, for a year! Get your request in by June 1 and pay the $300 deposit. You're free to enroll at another university while you wait."]
- input: "When is the financial aid office open for walk-ins?"
  expected: "Walk-ins are accepted on Tuesdays and Thursdays from 1 to 4 p.m."
  right: ["Drop by any Tuesday or Thursday between one and four in the afternoon.", "Tuesdays and Thursdays, 1–4 p.m."]
  wrong: ["Walk-ins are accepted on Tuesdays and Fridays from 1 to 4 p.m.", "We'd be glad to see you! Drop by on a Monday or Wednesday between one and four in the afternoon."]
- input: "What if I'm sick on the day of an exam?"
  expected: "Email the exams office before the exam starts. Send a doctor's note within three days. You will then take the exam in August."
  right: ["Let the exams office know by email ahead of the start time, and follow up with a doctor's note within 3 days. Your exam will move to August.", "Feel better soon! You'll sit it in August instead, provided you email the exams office before it begins and supply a doctor's note within three days."]
  wrong: ["Email the exams office after the exam ends. Send a doctor's note within three days. You will then take the exam in August.", "Feel better soon! All you have to do is email the exams office before it begins, and you'll sit it in August instead."]
- input: "How long do I keep my university email after graduating?"
  expected: "Your university email stays active for six months after graduation."
  right: ["Half a year.", "You can keep using the account for 6 months once you've graduated, so save anything important before then."]
  wrong: ["Your university email stays active for six years after graduation.", "You can keep using it for 6 months once you've graduated. Note that it shuts down for good on graduation day."]

# Project-management SaaS
- input: "How much does the Team plan cost?"
  expected: "The Team plan costs $9 per user per month."
  right: ["Nine dollars a month for each user.", "Team is **$9/user/month**. Want help upgrading?"]
  wrong: ["The Team plan costs $9 per workspace per month.", "Team is great value at nine dollars a year for each user. Want help upgrading?"]
- input: "Can I restore a deleted task?"
  expected: "Yes. Deleted tasks stay in the Trash for 30 days. Open the Trash and click Restore."
  right: ["You can! Go to **Trash** and hit **Restore**. We keep deleted tasks there for thirty days.", "For 30 days after deletion, the task sits in the Trash, where clicking Restore brings it back."]
  wrong: ["Yes. Deleted tasks stay in the Trash for 60 days. Open the Trash and click Restore.", "You can! Go to **Trash** and hit **Restore**. There's no hurry, since we keep deleted tasks there forever."]
- input: "What's the maximum attachment size?"
  expected: "Attachments can be up to 250 MB each."
  right: ["250 MB per file.", "Each file you attach can be as large as 250 megabytes, but no larger."]
  wrong: ["Attachments can be up to 250 GB each.", "Oops, something went wrong while checking how many MB each attachment can be. Please refresh and try again."]
- input: "Which plan has single sign-on?"
  expected: "Single sign-on is available only on the Enterprise plan."
  right: ["Enterprise only.", "You'll need **Enterprise** for SSO, as none of our other plans include it."]
  wrong: ["Single sign-on is available only on the Business plan.", "Good news! You get SSO on every plan apart from Enterprise."]
- input: "What can guests do in a project?"
  expected: "Guests can view tasks and leave comments. They cannot create tasks or invite other people."
  right: ["They're able to see tasks and comment, but creating tasks and inviting others are off limits.", "| Action | Guests |\n|---|---|\n| View tasks | Yes |\n| Comment | Yes |\n| Create tasks | No |\n| Invite people | No |"]
  wrong: ["Guests can view tasks and create tasks. They cannot leave comments or invite other people.", "Here you go!\n\n| Action | Guests |\n|---|---|\n| View tasks | Yes |\n| Comment | Yes |\n| Create tasks | No |\n| Invite people | Yes |"]
- input: "How do I export a project?"
  expected: "1. Open Project Settings.\n2. Select Export.\n3. Choose CSV or JSON.\n4. Download the file from the link we email you."
  right: ["Go to Project Settings > Export and pick JSON or CSV. You'll receive an email with a link to download the file.", "Sure thing! In **Project Settings**, click **Export**, then select either CSV or JSON. We'll email a download link, and you can grab your file from there."]
  wrong: ["1. Open Project Settings.\n2. Select Export.\n3. Choose PDF or XML.\n4. Download the file from the link we email you.", "Sure thing! In **Project Settings**, click **Import**, then select CSV or JSON. We'll email a link to download your file."]
- input: "What is the API rate limit?"
  expected: "The API allows 600 requests per minute per token."
  right: ["Each token can make up to six hundred calls a minute.", "600 requests/minute for each token."]
  wrong: ["The API allows 600 requests per second per token.", "Each token gets either 300, 600 or 900 calls a minute, I believe. Happy building!"]
- input: "Do I need a credit card for the trial?"
  expected: "No, the 14-day trial does not require a credit card."
  right: ["Nope! You can try it for two weeks without giving us a card.", "The trial runs for fourteen days, and no credit card is needed."]
  wrong: ["No, the 30-day trial does not require a credit card.", "You'll just need to enter a credit card first, and then your two-week trial can begin!"]
- input: "When do plan changes take effect?"
  expected: "Upgrades take effect immediately. Downgrades take effect at the end of the billing period."
  right: ["If you upgrade, it applies right away. If you downgrade, it applies when your billing period ends.", "- **Downgrade:** once the billing period is over\n- **Upgrade:** instantly"]
  wrong: ["Downgrades take effect immediately. Upgrades take effect at the end of the billing period.", "There's no waiting! Whether you move up or down a plan, the change applies right away."]
- input: "Who can delete a workspace?"
  expected: "Only the workspace owner can delete a workspace."
  right: ["Just its owner.", "Deleting a workspace is something nobody but the owner is allowed to do."]
  wrong: ["Any workspace member can delete a workspace.", "Good question! The owner can do it, and so can any of the workspace's admins."]
- input: "Does the calendar integration sync both ways?"
  expected: "No, tasks sync one way, from our app to your calendar. Updates appear within 15 minutes."
  right: ["It's one-directional: we push tasks to your calendar, and changes show up within a quarter of an hour.", "It doesn't. Tasks only flow from the app into your calendar, taking up to fifteen minutes to update."]
  wrong: ["No, tasks sync one way, from your calendar to our app. Updates appear within 15 minutes.", "It does! Edit a task in the app or in your calendar, and the other side updates within fifteen minutes."]
- input: "Where is my data stored?"
  expected: "Customer data is stored in Frankfurt and backed up in Dublin."
  right: ["We keep your data in Frankfurt, with backups in Dublin.", "Backups live in Dublin, Ireland, while the main copy is held in Frankfurt, Germany."]
  wrong: ["Customer data is stored in Dublin and backed up in Frankfurt.", "Thanks for asking! We keep your data in Frankfurt, with backups over in London."]
- input: "How long is an invite link valid?"
  expected: "Invite links expire after seven days."
  right: ["One week.", "Your teammate has 7 days to use the link before it stops working."]
  wrong: ["Invite links expire after eleven days.", "Your teammate has 7 days to use the link. Actually, scratch that, it stops working after 24 hours."]
- input: "Do you offer a nonprofit discount?"
  expected: "Yes. Registered nonprofits get 40% off annual plans. Send proof of your status to our billing team."
  right: ["We do! Once you send our billing team proof that you're a registered nonprofit, annual plans are forty percent off.", "Annual plans are discounted by 40% for registered nonprofits. To claim it, share evidence of your status with billing."]
  wrong: ["Yes. Registered nonprofits get 40% off monthly plans. Send proof of your status to our billing team.", "We do! Send our billing team proof that you're a registered nonprofit and annual plans are half price."]
- input: "What happens to subtasks when I archive their parent task?"
  expected: "Archiving a parent task also archives all of its subtasks."
  right: ["They all get archived along with it.", "Every subtask follows its parent into the archive. Hope that helps!"]
  wrong: ["Archiving a parent task also deletes all of its subtasks.", "Don't worry, only the parent goes into the archive, and all of its subtasks stay active."]

# Utility and city services
- input: "When is recycling collected on my street?"
  expected: "Recycling is collected every other Wednesday."
  right: ["Every two weeks, on Wednesday.", "Our crew picks up your recycling on alternate Wednesdays. Thanks for recycling!"]
  wrong: ["Recycling is collected every Wednesday.", "Our crew comes by for it on alternate Thursdays. Thanks for recycling!"]
- input: "I smell gas. What should I do?"
  expected: "Leave the building immediately. Do not use light switches. Call 555-0142 once you are outside."
  right: ["Get out right now, without touching any light switches, and phone 555-0142 from outside.", "1. **Evacuate at once.**\n2. Leave the light switches alone.\n3. When you're outdoors, ring **555-0142**."]
  wrong: ["Leave the building immediately. Do not use light switches. Call 555-0124 once you are outside.", "Please act quickly! Switch off all the lights, get out of the building, and phone 555-0142 from outside."]
- input: "What's the late fee on a water bill?"
  expected: "The late fee is 2% of the unpaid balance."
  right: ["Two percent of whatever you still owe.", "If you pay late, we add a charge equal to **2%** of your outstanding balance."]
  wrong: ["The late fee is 20% of the unpaid balance.", "If you pay late, we simply add a flat two dollars, whatever your unpaid balance is."]
- input: "When is electricity cheapest?"
  expected: "Electricity is cheapest between 10 p.m. and 6 a.m."
  right: ["Overnight, from ten in the evening until six in the morning.", "You'll pay our lowest rate from 22:00 to 06:00."]
  wrong: ["Electricity is cheapest between 6 a.m. and 10 p.m.", "Smart thinking! Using electricity during the cheapest hours is a great way to bring down your bill."]
- input: "How do I get rid of an old sofa?"
  expected: "Book a bulky item pickup online at least three days ahead. The first two pickups each year are free. Additional pickups cost $25."
  right: ["Schedule a bulky item collection online with three or more days' notice. You get two free per year, and each one after that is $25.", "We can take it! Reserve a bulky pickup on our website a minimum of 3 days in advance. It's $25 from your third pickup of the year onward, while the first two cost nothing."]
  wrong: ["Book a bulky item pickup online at least three days ahead. The first two pickups each month are free. Additional pickups cost $25.", "We can take it! Reserve a bulky pickup online with at least 3 days' notice. Every pickup costs $25, including your first."]
- input: "What do I need for a resident parking permit?"
  expected: "Bring the following to City Hall:\n- Photo ID\n- Vehicle registration\n- A utility bill less than 60 days old"
  right: ["Come to City Hall with your vehicle registration, photo ID and a utility bill that's under sixty days old.", "You'll need three things at City Hall: ID with a photo, your car's registration, and a recent utility bill (less than 60 days old)."]
  wrong: ["Bring the following to City Hall:\n- Photo ID\n- Vehicle registration\n- A utility bill more than 60 days old", "It's simple! Come down to City Hall with your photo ID, and that's all you need."]
- input: "Can I put batteries in the recycling bin?"
  expected: "No, batteries must be taken to the Quarry Road depot."
  right: ["Please keep them out of the bin and bring them to the depot on Quarry Road instead.", "They can't go in there. You need to drop batteries off at the Quarry Road depot."]
  wrong: ["No, batteries must be taken to the Harbor Road depot.", "Sure, toss them in the recycling bin! There's no need for a trip to the Quarry Road depot."]
- input: "Who is responsible for fixing a leaking water pipe?"
  expected: "The city repairs pipes between the water main and the meter. The homeowner repairs pipes between the meter and the house."
  right: ["It depends where the leak is. From the main to the meter, it's the city's job; from the meter to the house, it's the homeowner's.", "- **Meter to house:** homeowner\n- **Water main to meter:** city"]
  wrong: ["The homeowner repairs pipes between the water main and the meter. The city repairs pipes between the meter and the house.", "Good news! The city takes care of the whole pipe, from the main past the meter and right up to your house."]
- input: "How quickly are potholes repaired?"
  expected: "Reported potholes are repaired within ten working days."
  right: ["Once one is reported, we fix it in 10 business days or less.", "Within ten working days of the report. Thanks for helping keep the roads safe!"]
  wrong: ["Reported potholes are not repaired within ten working days.", "Thanks for helping keep the roads safe! Our crew fills them within two working days of a report."]
- input: "When can I water my lawn in summer?"
  expected: "Even-numbered addresses may water on Mondays, and odd-numbered addresses on Fridays. Watering must finish before 9 a.m."
  right: ["Friday if your house number is odd, Monday if it's even. Either way, be done before nine in the morning.", "| Address | Day |\n|---|---|\n| Even | Monday |\n| Odd | Friday |\n\nPlease finish before 9 a.m."]
  wrong: ["Odd-numbered addresses may water on Mondays, and even-numbered addresses on Fridays. Watering must finish before 9 a.m.", "It's Monday for even house numbers and Friday for odd ones. Just wait until after nine in the morning to start!"]
- input: "Do I need a permit to build a fence?"
  expected: "You need a permit only if the fence is taller than six feet."
  right: ["Only for fences over 6 feet high.", "If it's six feet or lower, no permit is needed. Anything higher requires one."]
  wrong: ["You need a permit only if the fence is shorter than six feet.", "Good luck with the project! A permit only comes into it when the fence goes above six meters."]
- input: "I'm moving out. How do I close my account?"
  expected: "Give us five days' notice and submit a meter reading on your moving day. We will send the final bill to your new address."
  right: ["Let us know 5 days ahead, then send in a meter reading on the day you move. Your last bill will go to your new home.", "Good luck with the move! We need five days of notice plus a moving-day meter reading, and you'll receive the closing bill at your new address."]
  wrong: ["Give us five days' notice and submit a meter reading on your moving day. We will send the final bill to your old address.", "Good luck with the move! Let us know five weeks ahead and read the meter on moving day. Your last bill will go to your new home."]
- input: "Is there a senior discount on water bills?"
  expected: "Residents aged 65 or older get 15% off their water bill."
  right: ["Yes, from age sixty-five, residents pay fifteen percent less for water.", "There is! If you're a resident and at least 65, we take **15%** off your water bill."]
  wrong: ["Residents aged 55 or older get 15% off their water bill.", "There is! Once you turn sixty-five, we take **fifty percent** off your water bill."]
- input: "Can I get a credit for a power outage?"
  expected: "Yes. Outages longer than 12 hours qualify for a $50 credit. It is applied automatically to your next bill."
  right: ["If you were without power for more than twelve hours, $50 comes off your next bill automatically.", "You can, when the outage lasts over 12 hours. There's no need to apply, as we'll put a fifty-dollar credit on your next bill."]
  wrong: ["Yes. All outages qualify for a $50 credit. It is applied automatically to your next bill.", "If you were without power for over twelve hours, you can get $50 off your next bill. It isn't automatic, so be sure to file a claim."]
- input: "How soon do I have to clear snow from my sidewalk?"
  expected: "Sidewalks must be cleared within 24 hours after snowfall ends."
  right: ["You have twenty-four hours from the time it stops snowing.", "Please shovel it no later than 24 hours after the snow stops. Stay warm!"]
  wrong: ["Sidewalks must be cleared within 24 hours after snowfall begins.", "Stay warm out there! Once the snow stops you have 12, 24 or possibly 48 hours to shovel it."]
