import { ByteArray } from 'hardbytes/bytes';

using array = ByteArray.zeros(2);
array.append(1);
